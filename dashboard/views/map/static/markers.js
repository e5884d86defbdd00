// Draws one point: in its company's colour and shape, or in slices if it is split.

// Each of about the area of the unit circle, so that no company looks heavier than another.
const SHAPES = Object.fromEntries(
  Object.entries({
    circle: "M1 0A1 1 0 1 0 -1 0A1 1 0 1 0 1 0Z",
    square: "M-.86 -.86H.86V.86H-.86Z",
    "triangle-up": "M0 -1.3L1.22 .85H-1.22Z",
    diamond: "M0 -1.25L1.2 0L0 1.25L-1.2 0Z",
    "triangle-down": "M0 1.3L1.22 -.85H-1.22Z",
    cross: "M-.42 -1.15H.42V-.42H1.15V.42H.42V1.15H-.42V.42H-1.15V-.42H-.42Z",
    star: "M0 -1.45L.41 -.57L1.38 -.45L.67 .22L.85 1.17L0 .7L-.85 1.17L-.67 .22L-1.38 -.45L-.41 -.57Z",
    x: "M0 -.55L.55 -1.1L1.1 -.55L.55 0L1.1 .55L.55 1.1L0 .55L-.55 1.1L-1.1 .55L-.55 0L-1.1 -.55L-.55 -1.1Z",
    "triangle-right": "M1.3 0L-.85 1.22V-1.22Z",
    bowtie: "M-1.05 -1.05V1.05L0 .25L1.05 1.05V-1.05L0 -.25Z",
  }).map(([name, outline]) => [name, new Path2D(outline)]),
);

// Below these radii, in pixels, an outline or a shape cannot be seen and only costs time.
const OUTLINED_RADIUS = 3;
const SHAPED_RADIUS = 2.1;
const SPLIT_GROWTH = 1.2;

// `styles` holds a {colour, shape} for each company that serves the point.
function drawMarker(context, x, y, radius, styles, outline) {
  if (radius < SHAPED_RADIUS) {
    const width = (2 * radius) / styles.length;
    styles.forEach((style, slice) => {
      context.fillStyle = style.colour;
      context.fillRect(x - radius + slice * width, y - radius, width, 2 * radius);
    });
    return;
  }
  const split = styles.length > 1;
  const size = split ? SPLIT_GROWTH * radius : radius;
  styles.forEach((style, slice) => {
    context.save();
    context.translate(x, y);
    context.scale(size, size);
    if (split) clipToSlice(context, slice, styles.length);
    context.fillStyle = style.colour;
    context.fill(SHAPES[style.shape]);
    if (radius >= OUTLINED_RADIUS) {
      context.strokeStyle = outline;
      context.lineWidth = 0.8 / size;
      context.stroke(SHAPES[style.shape]);
    }
    context.restore();
  });
}

// The first product's company is on the left.
function clipToSlice(context, slice, slices) {
  const angle = (edge) => Math.PI / 2 + (2 * Math.PI * edge) / slices;
  context.beginPath();
  context.moveTo(0, 0);
  context.arc(0, 0, 2, angle(slice), angle(slice + 1));
  context.clip();
}
