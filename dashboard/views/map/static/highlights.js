// How each layer singles out its points. `under` is drawn before the markers and `over` after.
// Both take the context, the {x, y} of each point, the markers' radius, the layer's colour and
// the page's.

const PADLOCK_BODY = new Path2D("M-3.5 -1H3.5V4.5H-3.5Z");
const PADLOCK_SHACKLE = new Path2D("M-2 -1V-2.5A2 2 0 0 1 2 -2.5V-1");

const HIGHLIGHTS = {
  witness: { under: (context, pixels, radius, colour) => glow(context, pixels, 2 * radius + 5, colour) },
  spots: { under: (context, pixels, radius, colour) => glow(context, pixels, 2.6 * radius, colour) },
  crowds: { over: (context, pixels, radius, ...inks) => ring(context, pixels, radius + 7, inks, 2, [4, 3]) },
  changed: { over: (context, pixels, radius, ...inks) => ring(context, pixels, markReach(pixels, radius), inks, Math.max(1.2, radius / 4)) },
  differing: { over: frame },
  locks: { over: padlock },
  pair: { over: link },
  focus: { over: (context, pixels, radius, ...inks) => ring(context, pixels, radius + (pixels.length > 20 ? 2 : 8), inks, 2) },
  selected: { over: selection },
};

// The layer's picture in the legend, around the origin.
function drawSample(context, { kind, colour }, { theme, areas }) {
  const samples = {
    pair: { scale: 0.55, radius: 2.5, pixels: [{ x: -9, y: 9 }, { x: 9, y: -9 }] },
    locks: { scale: 1.1, radius: 5, pixels: [{ x: -6, y: 5.5 }] },
  };
  const { scale, radius, pixels } = samples[kind] ?? { scale: 0.55, radius: 5, pixels: [{ x: 0, y: 0 }] };
  const { under, over } = HIGHLIGHTS[kind];
  context.scale(scale, scale);
  if (under && areas) frame(context, pixels, 7, theme[colour], theme.paper);
  else (under ?? over)(context, pixels, radius, theme[colour], theme.paper);
}

function glow(context, pixels, radius, colour) {
  context.globalAlpha = 0.3;
  context.fillStyle = colour;
  // One path makes overlapping discs one even patch, but a long path is slow to fill.
  for (let start = 0; start < pixels.length; start += 200) {
    context.beginPath();
    for (const { x, y } of pixels.slice(start, start + 200)) {
      context.moveTo(x + radius, y);
      context.arc(x, y, radius, 0, 2 * Math.PI);
    }
    context.fill();
  }
  context.globalAlpha = 1;
}

// A line on a wider one in the page's colour can be seen on any area.
function strokeWithHalo(context, [colour, paper], width, dashes = []) {
  Object.assign(context, { strokeStyle: paper, lineWidth: width + 1.8 }).stroke();
  context.setLineDash(dashes);
  Object.assign(context, { strokeStyle: colour, lineWidth: width }).stroke();
  context.setLineDash([]);
}

// Hundreds of wide marks would hide the plan.
function markReach(pixels, radius) {
  return pixels.length > 200 && radius < 4 ? 0.7 * radius : 1.6 * radius + 1.5;
}

function ring(context, pixels, radius, inks, width, dashes) {
  for (const { x, y } of pixels) {
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    strokeWithHalo(context, inks, width, dashes);
  }
}

function frame(context, pixels, radius, ...inks) {
  const reach = markReach(pixels, radius);
  for (const { x, y } of pixels) {
    context.beginPath();
    context.rect(x - reach, y - reach, 2 * reach, 2 * reach);
    strokeWithHalo(context, inks, Math.max(1, radius / 4));
  }
}

function padlock(context, pixels, radius, colour, paper) {
  for (const { x, y } of pixels) {
    context.save();
    context.translate(x + radius + 1, y - radius - 1);
    context.fillStyle = colour;
    for (const [stroke, width] of [[paper, 3.5], [colour, 1.3]]) {
      context.strokeStyle = stroke;
      context.lineWidth = width;
      context.stroke(PADLOCK_SHACKLE);
      context.stroke(PADLOCK_BODY);
    }
    context.fill(PADLOCK_BODY);
    context.restore();
  }
}

function link(context, [from, to], radius, ...inks) {
  const reach = 1.3 * radius + 2.5;
  ring(context, [from, to], reach, inks, 1.75);
  const clearance = reach / Math.hypot(to.x - from.x, to.y - from.y);
  if (clearance >= 0.5) return;
  const along = (part) => [from.x + part * (to.x - from.x), from.y + part * (to.y - from.y)];
  context.beginPath();
  context.moveTo(...along(clearance));
  context.lineTo(...along(1 - clearance));
  strokeWithHalo(context, inks, 1.75);
}

// A single point gets a crosshair, to be found at a glance.
function selection(context, pixels, radius, ...inks) {
  if (pixels.length > 1) return ring(context, pixels, 1.3 * radius + 2, inks, 1.75);
  const reach = 1.3 * radius + 5;
  ring(context, pixels, reach, inks, 2.5);
  context.beginPath();
  for (const { x, y } of pixels) {
    for (const [east, south] of [[1, 0], [-1, 0], [0, 1], [0, -1]]) {
      context.moveTo(x + east * reach, y + south * reach);
      context.lineTo(x + east * (reach + 6), y + south * (reach + 6));
    }
  }
  strokeWithHalo(context, inks, 2.5);
}
