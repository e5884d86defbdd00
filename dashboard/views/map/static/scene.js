// Draws a plan on a sheet, as areas or as dots, for all companies or for one.

// Closer in, coasts at 1:50 million are off by whole districts and would put points in the sea.
const DEEPEST_OUTLINE_ZOOM = 10;
// The widths, in pixels, from which areas show their borders, and an area its point's marker.
const BORDERED_WIDTH = 9;
const MARKED_WIDTH = 17;
// A company with so few points gets markers on its areas, which may be too small to find.
const FEW_POINTS = 15;
// A small company shown alone has its areas widened to about this, or they would vanish.
const LEAST_WIDTH = 2.6;

class Scene {
  // `areas` is null for dots. `company` is shown alone, and `region` stands out from the rest.
  // `backdrop` is a canvas on which another scene has done `paintBackdrop` already.
  constructor(sheet, { theme, land, areas, plan, company, region, overStreets, backdrop }) {
    Object.assign(this, { sheet, theme, land, areas, plan, company, region, overStreets, backdrop });
    this.cells = areas ? sheet.shapesInView(areas) : [];
    this.cellWidth = areas ? areas.typicalWidth(this.cells) * sheet.scale : 0;
    this.radius = areas ? Math.min(5, Math.max(3, this.cellWidth / 9)) : sheet.radius;
  }

  // The companies to draw at a point.
  servingAt(point) {
    const serving = this.plan?.at(point) ?? [];
    if (!this.company) return serving;
    return serving.includes(this.company) ? [this.company] : [];
  }

  paint(layers = []) {
    const { context, size } = this.sheet;
    if (this.backdrop) context.drawImage(this.backdrop, 0, 0, size.x, size.y);
    else if (!this.overStreets) this.paintGround();
    if (this.areas) this.paintAreas();
    this.paintHighlights(layers, "under");
    this.paintMarkers();
    if (this.region) this.veilOtherRegions();
    this.paintHighlights(layers, "over");
  }

  paintBackdrop() {
    this.paintGround();
    if (this.areas) this.sheet.drawShapes(this.areas, this.cells, { fill: this.theme.vacant });
  }

  paintGround() {
    const { sheet, theme, land } = this;
    const outlined = land && Math.log2(sheet.scale) <= DEEPEST_OUTLINE_ZOOM;
    const { x, y } = sheet.bounds.getSize();
    sheet.context.fillStyle = outlined ? theme.sea : theme.land;
    sheet.context.fillRect(sheet.bounds.min.x, sheet.bounds.min.y, x, y);
    if (outlined) sheet.drawShapes(land, sheet.shapesInView(land), { fill: theme.land, strokes: [[theme.border, 0.8]] });
  }

  paintAreas() {
    const { sheet, areas, plan, company, theme } = this;
    const widening = company ? (LEAST_WIDTH - this.cellWidth) * (1 - plan.pointCount(company) / areas.count) ** 5 : 0;
    const fill = (cells, companies, strength = 1) => {
      const opacity = strength * (this.overStreets ? 0.55 : 1);
      // Specks of a dark colour would be lost on a dark map, and of a light one on a light map.
      const lift = widening > 0.1 && theme.lift;
      if (companies.length) sheet.drawShapes(areas, cells, { fill: fillOf(sheet.context, companies), lift, opacity, widening });
      else if (!this.backdrop) sheet.drawShapes(areas, cells, { fill: theme.vacant, opacity });
    };
    if (company) {
      const byPart = [...grouped(this.cells, (point) => plan.partOf(company, point))];
      for (const [part, cells] of byPart.sort(([less], [more]) => less - more)) {
        fill(cells, part ? [company] : [], part % 1 ? 0.4 + 0.45 * part : 1);
      }
    } else {
      for (const [companies, cells] of grouped(this.cells, (point) => plan.at(point))) fill(cells, companies);
    }
    if (this.cellWidth >= BORDERED_WIDTH) {
      sheet.drawShapes(areas, this.cells, { strokes: [[theme.land, 0.7]], opacity: Math.min(0.6, this.cellWidth / 50) });
    }
  }

  paintMarkers() {
    const { sheet, theme, plan, company, areas } = this;
    const unassigned = () => [{ colour: theme.unassigned, shape: "circle" }];
    if (!plan) return sheet.drawMarkers(sheet.inView, unassigned, { outline: theme.outline });
    const few = company && plan.pointCount(company) <= FEW_POINTS;
    const roomy = (point) => !areas || few || areas.widthOf(point) * sheet.scale >= MARKED_WIDTH;
    const byService = grouped(sheet.inView.filter(roomy), (point) => this.servingAt(point).length > 0);
    if (!areas) {
      sheet.drawMarkers(byService.get(false) ?? [], unassigned, { outline: "transparent", opacity: 0.3, radius: 0.6 * this.radius });
    }
    const radius = few ? Math.max(3, this.radius) : this.radius * (company ? 1.15 : 1);
    const outline = areas && !few ? "#ffffffe0" : theme.outline;
    sheet.drawMarkers(byService.get(true) ?? [], (point) => this.servingAt(point), { outline, radius });
  }

  veilOtherRegions() {
    const { sheet, areas, region, theme } = this;
    const veil = { outline: "transparent", opacity: 0.72, radius: 1.5 * this.radius + 1 };
    if (areas) sheet.drawShapes(areas, this.cells.filter((point) => !region.has(point)), { fill: theme.land, ...veil });
    else sheet.drawMarkers(sheet.inView.filter((point) => !region.has(point)), () => [{ colour: theme.land, shape: "circle" }], veil);
  }

  paintHighlights(layers, level) {
    const { sheet, areas, theme } = this;
    for (const layer of layers) {
      const draw = HIGHLIGHTS[layer.kind][level];
      if (!draw) continue;
      const points = this.pointsOf(layer);
      // A glow would be lost among filled areas, so those are outlined.
      if (areas && level === "under") sheet.drawShapes(areas, points, { strokes: [[theme.paper, 3], [theme[layer.colour], 1.5]] });
      else draw(sheet.context, sheet.pixelsOf(points), this.markRadius(), theme[layer.colour], theme.paper);
    }
  }

  // Rings must not swamp areas of a few pixels.
  markRadius() {
    return Math.min(this.radius, this.sheet.radius);
  }

  // A layer made of `parts` has those of the product and company on show.
  pointsOf({ points, parts }) {
    if (!parts) return points;
    const { plan, company } = this;
    const shown = (part) => (plan.product < 0 || part.products.includes(plan.product)) && (!company || plan.companies[part.company] === company);
    return parts.filter(shown).flatMap((part) => part.points);
  }
}

function grouped(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.has(key)) groups.get(key).push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
