// A small map for each company, all on one scale.

const CAPTION_HEIGHT = 22;
const TILE_GAP = 6;
const NARROWEST_TILE = 104;

// The columns and the size that make `count` maps of `extent` largest in `room`.
function tiling(count, extent, room) {
  const span = extent.getSize();
  let best;
  for (let columns = 1; columns <= count; columns++) {
    const rows = Math.ceil(count / columns);
    const width = Math.floor((room.x - TILE_GAP * (columns - 1)) / columns);
    if (best && width < NARROWEST_TILE) break;
    const height = Math.floor((room.y - TILE_GAP * (rows - 1)) / rows) - CAPTION_HEIGHT;
    const scale = Math.min(width / span.x, height / span.y);
    // Too many to fit are scrolled through, not shrunk to nothing.
    const size = L.point(width, Math.max(height, 0.8 * NARROWEST_TILE));
    if (!best || scale > best.scale) best = { columns, rows, scale, size };
  }
  return best;
}

// `look` may name a `company` to show alone, or another `plan`.
function smallMap(view, size, look) {
  const context = sharpCanvas(size);
  const sheet = Sheet.fitting(context, view.world, view.worldExtent(), size, 4);
  new Scene(sheet, { ...view.look, region: null, overStreets: false, ...look }).paint();
  return context.canvas;
}

function fillSideBySide(holder, view) {
  const { plan } = view;
  const room = L.point(holder.clientWidth, holder.clientHeight).subtract([2 * TILE_GAP, 2 * TILE_GAP]);
  const { columns, size } = tiling(plan.companies.length, view.worldExtent(), room);
  holder.style.gridTemplateColumns = `repeat(${columns}, minmax(0, 1fr))`;
  const tiles = plan.companies.map((company) => {
    const count = element("span", "count", numeral(plan.pointCount(company)));
    const caption = element("span", "caption", keySwatch([company], view.look), element("span", "label", company.name), count);
    return button("tile", `Enlarge: ${company.name}`, () => view.isolate(company.name), caption, smallMap(view, size, { company }));
  });
  holder.replaceChildren(...tiles);
}
