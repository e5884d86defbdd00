// Names the points once few are in view, since without a street map nothing else says where one is.

const MOST_NAMED = 160;
const LONGEST_NAME = 28;

// `places` holds an {x, y, name} for each point in view, the most important first.
function drawPlaceNames(context, places, radius, theme) {
  const reach = 1.3 * radius;
  const taken = places.map(({ x, y }) => L.bounds([x - radius, y - radius], [x + radius, y + radius]));
  context.font = `11px ${theme.typeface}`;
  context.textBaseline = "middle";
  context.fillStyle = theme.muted;
  context.strokeStyle = theme.land;
  context.lineJoin = "round";
  context.lineWidth = 3;
  for (const { x, y, name } of places) {
    const text = name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name;
    const { width } = context.measureText(text);
    const free = [x + reach + 5, x - reach - 5 - width]
      .map((left) => L.bounds([left, y - 7], [left + width, y + 7]))
      .find((box) => !taken.some((other) => other.overlaps(box)));
    if (!free) continue;
    taken.push(free);
    context.strokeText(text, free.min.x, y);
    context.fillText(text, free.min.x, y);
  }
}
