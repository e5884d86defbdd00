// Names the points once few are in view, since without a street map nothing else says where one is.

const MOST_NAMED = 160;
const LONGEST_NAME = 28;
const KEPT_START = 9;

// A long name loses its middle, as the names in one register tend to differ at the end.
function shortName(name) {
  if (name.length <= LONGEST_NAME) return name;
  const firstWords = name.slice(0, KEPT_START).replace(/\s+\S*$/, "");
  const lastWords = name.slice(KEPT_START - LONGEST_NAME).replace(/^\S*\s+/, "");
  return `${firstWords}…${lastWords}`;
}

// `view` is the part of the sheet that can be seen. Points that a layer marks are named first.
function drawPlaceNames({ sheet, radius, theme, areas }, { names, users }, layers, view) {
  if (!names.length || sheet.inView.length > MOST_NAMED) return;
  const { context } = sheet;
  const ringed = new Set(layers.flatMap((layer) => [...layer.points]));
  const reachOf = (point) => 1.3 * radius + (ringed.has(point) ? 6 : 0);
  const places = [...sheet.inView]
    .sort((first, second) => ringed.has(second) - ringed.has(first) || users[second] - users[first])
    .map((point) => ({ x: sheet.x(point), y: sheet.y(point), name: names[point], reach: reachOf(point) }));
  const taken = places.map(({ x, y, reach }) => L.bounds([x - reach, y - 0.7 * reach], [x + reach, y + 0.7 * reach]));
  context.font = `12px ${theme.typeface}`;
  context.textBaseline = "middle";
  context.fillStyle = areas ? theme.ink : theme.muted;
  context.strokeStyle = theme.land;
  context.lineJoin = "round";
  context.lineWidth = 3;
  for (const { x, y, name, reach } of places) {
    const text = shortName(name);
    const { width } = context.measureText(text);
    const free = [x + reach + 3, x - reach - 3 - width]
      .map((left) => L.bounds([left, y - 7], [left + width, y + 7]))
      .find((box) => view.contains(box) && !taken.some((other) => other.overlaps(box)));
    if (!free) continue;
    taken.push(free);
    context.strokeText(text, free.min.x, y);
    context.fillText(text, free.min.x, y);
  }
}
