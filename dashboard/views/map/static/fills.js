// What an area is filled with: its company's colour, or stripes if the point is split.

const TILE = 6;
const STRIPE = 3.5;

// Rectangles on a tile, by the names in palette.py. They tell apart companies of one colour.
const TEXTURES = {
  dots: [[2, 2, 2, 2]],
  rows: [[0, 2, TILE, 2]],
  columns: [[2, 0, 2, TILE]],
  grid: [[0, 2, TILE, 1], [2, 0, 1, TILE]],
};
const TEXTURE_INKS = { light: "#ffffffcc", dark: "#000000a0" };

function fillOf(context, companies) {
  if (companies.length > 1) return stripes(context, companies);
  const [{ colour, texture }] = companies;
  if (!texture) return colour;
  const [ink, kind] = texture.split(" ");
  return pattern(context, TILE, TILE, (tile) => {
    Object.assign(tile, { fillStyle: colour }).fillRect(0, 0, TILE, TILE);
    tile.fillStyle = TEXTURE_INKS[ink];
    for (const rectangle of TEXTURES[kind]) tile.fillRect(...rectangle);
  });
}

function stripes(context, companies) {
  const striped = pattern(context, companies.length * STRIPE, 1, (tile) =>
    companies.forEach(({ colour }, stripe) => Object.assign(tile, { fillStyle: colour }).fillRect(stripe * STRIPE, 0, STRIPE, 1)),
  );
  striped.setTransform(new DOMMatrix().rotate(45).scale(0.5));
  return striped;
}

// Tiles are drawn at twice their size, to be sharp on any screen.
function pattern(context, width, height, draw) {
  const tile = sharpCanvas({ x: width, y: height }, 2);
  draw(tile);
  const repeated = context.createPattern(tile.canvas, "repeat");
  repeated.setTransform(new DOMMatrix().scale(0.5));
  return repeated;
}
