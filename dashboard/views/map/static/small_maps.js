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

// A canvas for each of `looks`, which may name a `company` to show alone, or another `plan`.
function smallMaps(view, size, looks, sharpness = 2) {
  const scene = (look) => {
    const sheet = Sheet.fitting(sharpCanvas(size, sharpness), view.world, view.worldExtent(), size, 4);
    return new Scene(sheet, { ...view.look, region: null, overStreets: false, ...look });
  };
  const empty = scene();
  empty.paintBackdrop();
  return looks.map((look) => {
    const small = scene({ ...look, backdrop: empty.sheet.context.canvas });
    small.paint();
    return small.sheet.context.canvas;
  });
}

function companyMaps(view, size, sharpness) {
  return smallMaps(view, size, view.plan.companies.map((company) => ({ company })), sharpness);
}

function fillSideBySide(holder, view) {
  const { plan } = view;
  const room = L.point(holder.clientWidth, holder.clientHeight).subtract([2 * TILE_GAP, 2 * TILE_GAP]);
  const { columns, size } = tiling(plan.companies.length, view.worldExtent(), room);
  holder.style.gridTemplateColumns = `repeat(${columns}, minmax(0, 1fr))`;
  const maps = companyMaps(view, size, devicePixelRatio);
  const tiles = plan.companies.map((company, place) => {
    const count = element("span", "count", numeral(plan.pointCount(company)));
    const caption = element("span", "caption", keySwatch([company], view.look), element("span", "label", company.name), count);
    return button("tile", `Enlarge: ${company.name}`, () => view.isolate(company.name), caption, maps[place]);
  });
  holder.replaceChildren(...tiles);
}
