// Ties the map together. The points and areas are given once; each later `show` only draws again.

// The custom properties of map.css that drawing on a canvas needs.
const THEME = ["ink", "muted", "paper", "sea", "land", "border", "outline", "unassigned", "vacant", "accent", "alarm", "typeface"];
const EVERY_PRODUCT = -1;
const HOVER_REACH = 9;

let opening;

function openMap(map, parcels, onReady) {
  opening = Promise.all(parcels.map(openParcel)).then(([points, land]) => {
    window.dispersaMap = new MapView(map, points, land);
    onReady(dispersaMap);
  });
}

function showOnMap(...shown) {
  opening.then(() => dispersaMap.show(...shown));
}

class MapView {
  constructor(map, points, land) {
    Object.assign(this, { map, points, count: points.ids.length, marks: [], onPointClick() {}, onRefresh() {} });
    this.choices = { layers: {}, wishes: {} };
    this.world = new Float64Array(2 * this.count);
    for (let point = 0; point < this.count; point++) {
      const { x, y } = map.project(this.latLngOf(point), 0);
      this.world.set([x, y], 2 * point);
    }
    this.extent = this.boundsOf(points.ids.keys());
    this.land = land && new Shapes(land, map.options.crs).gatherAround(map.project(this.extent.getCenter(), 0).x);

    this.buildFrame();
    this.pairLabel = new PairLabel(this);
    this.layer = new CanvasLayer(this.world, (sheet, seen) => this.paint(sheet, seen));
    this.fit();
    this.refresh();
    this.layer.addTo(map);
    this.listen();
  }

  buildFrame() {
    const { map, points } = this;
    const container = map.getContainer();
    this.panel = element("aside", "panel");
    this.notes = Object.assign(element("div", "notes"), { role: "status" });
    this.sideBySide = element("div", "side-by-side");
    this.tools = element("div", "leaflet-bar");
    this.root = element("div", "dispersa-map");
    container.replaceWith(this.root);
    container.ariaLabel = "Map of the points. Arrow keys pan, plus and minus zoom.";
    const save = button("icon save", "Save as a picture", () => savePicture(this));
    this.root.append(element("div", "frame", container, this.sideBySide, this.notes, save, this.panel));
    this.root.dataset.draws = 0;

    map.createPane("points").style.zIndex = 450;
    map.attributionControl.setPrefix(points.geographic ? "Leaflet | Natural Earth" : "Leaflet");
    map.invalidateSize();
    addScaleBar(map, points.planeUnit);
    L.DomEvent.disableClickPropagation(this.tools);
    Object.assign(L.control({ position: "topleft" }), { onAdd: () => this.tools }).addTo(map);
    this.addTool("fit", "Show all points", () => this.showAll());
    this.addTool("unfold", "Layers", () => this.root.classList.toggle("unfolded"));
  }

  addTool(icon, label, onClick) {
    return this.tools.appendChild(button(`icon ${icon}`, label, onClick));
  }

  listen() {
    this.map.on("mousemove", (event) => this.hover(event));
    this.map.on("mouseout movestart", () => this.card?.remove());
    this.map.on("click", (event) => this.click(event));
    this.map.on("movestart", () => (this.fitted = false));
    new ResizeObserver(() => this.followSize()).observe(this.map.getContainer());
  }

  followSize() {
    const { fitted, map } = this;
    const { clientWidth, clientHeight } = map.getContainer();
    if (!clientWidth || map.getSize().equals([clientWidth, clientHeight])) return;
    map.invalidateSize();
    if (fitted) this.fit();
    if (this.style === "apart") fillSideBySide(this.sideBySide, this);
  }

  // `result` is null before any solve. `marks` are the page's own layers. Each of the page's
  // `wishes` is followed once, when it changes.
  show(result, marks, wishes) {
    const before = this.choices.wishes;
    const focus = wishes.focus !== before.focus && marks.find((layer) => layer.kind === "focus");
    const company = wishes.company ?? undefined;
    Object.assign(this, { result, marks });
    if (result?.areas && result.areas !== this.areasName) this.loadAreas(result.areas);
    if (company !== (before.company ?? undefined)) {
      if (this.choices.region !== undefined) this.fit();
      Object.assign(this.choices, { company, product: company && EVERY_PRODUCT, region: undefined, style: this.singleStyle() });
    }
    // The places asked for must not be left in grey, or behind the small maps.
    if (focus) Object.assign(this.choices, { company, region: undefined, style: this.singleStyle() });
    this.choose({ wishes });
    this.root.dataset.draws++;
    if (focus) this.zoomTo(focus.points);
  }

  async loadAreas(name) {
    Object.assign(this, { areasName: name, areas: null });
    const rings = await openParcel(name);
    if (name !== this.areasName) return;
    this.areas = new Shapes(rings, this.map.options.crs);
    // Without a coast to end at, cells reach well beyond the outermost points.
    const { min, max } = this.areas.extent();
    this.extent = this.boundsOf(this.points.ids.keys()).extend([min, max].map((corner) => this.map.unproject(corner, 0)));
    this.refresh();
    if (this.fitted) this.fit();
  }

  // Choices go by name, so that they outlast a new plan with other companies or products.
  choose(choices) {
    const { style } = choices;
    Object.assign(this.choices, choices, style && style !== "apart" && { singleStyle: style });
    this.refresh();
  }

  singleStyle() {
    return this.choices.singleStyle ?? "areas";
  }

  isolate(company) {
    const product = this.style === "apart" ? (this.choices.product ?? EVERY_PRODUCT) : this.choices.product;
    this.choose({ company, product, style: this.singleStyle() });
  }

  switchLayer(layer, shown) {
    this.choose({ layers: { ...this.choices.layers, [layer.kind]: shown } });
  }

  shows(layer) {
    return this.choices.layers[layer.kind] ?? layer.shown;
  }

  shownLayers() {
    return this.layers.filter((layer) => this.shows(layer));
  }

  // Works out what is on show from the result and the choices.
  decide() {
    const { result, choices, points, streets } = this;
    const css = getComputedStyle(this.root);
    const theme = Object.fromEntries(THEME.map((name) => [name, css.getPropertyValue(`--${name}`)]));
    const chosen = result?.plan?.products.indexOf(choices.product);
    const confetti = result?.plan?.mostlySplit && choices.style !== "apart";
    const byDefault = confetti && choices.product !== EVERY_PRODUCT ? 0 : EVERY_PRODUCT;
    const plan = result?.plan && new ShownPlan(result.plan, chosen >= 0 ? chosen : byDefault);
    const single = plan && result.areas ? this.singleStyle() : "dots";
    const style = plan && choices.style === "apart" ? "apart" : single;
    const isolated = style === "apart" ? undefined : plan?.companies.find(({ name }) => name === choices.company);
    const members = choices.region === undefined ? [] : [...points.ids.keys()].filter((point) => points.regions?.[point] === choices.region);
    const pair = (isolated ?? plan)?.pair;
    const layers = new Map([pair, ...(result?.layers ?? []), ...this.marks].filter(Boolean).map((layer) => [layer.kind, layer]));
    Object.assign(this, { theme, plan, style, isolated, pair, layers: [...layers.values()], awaitsAreas: single === "areas" && !this.areas });
    this.look = {
      theme,
      plan,
      land: this.land,
      areas: single === "areas" ? this.areas : null,
      company: isolated,
      region: members.length ? new Set(members) : null,
      overStreets: Boolean(streets && choices.streets && !streets.refused),
    };
  }

  refresh() {
    this.decide();
    const { plan, style, pair } = this;
    Object.assign(this.root.dataset, { state: plan ? "plan" : "points", view: this.awaitsAreas && style === "areas" ? "dots" : style });
    this.map.getContainer().inert = style === "apart";
    this.streets?.show(this.choices.streets);
    this.card?.remove();
    this.pairLabel.show(pair && this.shows(pair) ? pair : null);
    this.showNotes();
    fillPanel(this.panel, this);
    if (style === "apart") {
      fillSideBySide(this.sideBySide, this);
    } else {
      this.sideBySide.replaceChildren();
      this.layer.redraw();
    }
    this.onRefresh();
  }

  showNotes() {
    const { result, plan, choices, look } = this;
    const note = (text) => text && element("p", "", text);
    const notes = [
      result?.warning && element("p", "banner", result.warning),
      note(this.awaitsAreas && "Drawing the areas…"),
      note(plan && !result.areas && `Shown as dots: areas are drawn for up to ${numeral(result.mostAreas)} points.`),
      note(choices.streets && this.streets?.refused && "The street map could not be loaded from openstreetmap.org."),
      note(this.lassoing && "Hold the button down and draw around the points."),
      look.region && this.style !== "apart" && button("", "Show all regions", () => this.showAll(), `${choices.region || "No region"} ✕`),
    ];
    this.notes.replaceChildren(...notes.filter(Boolean));
  }

  paint(sheet, seen) {
    this.scene = new Scene(sheet, this.look);
    this.scene.paint(this.shownLayers());
    drawPlaceNames(this.scene, this.points, this.shownLayers(), seen);
  }

  // The points under the pointer: those of a marker, or else the one of an area.
  pointsAt(pixel) {
    if (!this.scene || this.lassoing || this.map.dragging.moving()) return [];
    const { sheet, areas, radius } = this.scene;
    const near = sheet.pointsAt(pixel, areas ? radius : Math.max(HOVER_REACH, 1.5 * radius));
    const area = near.length ? undefined : areas?.at(sheet.toWorld(pixel));
    return area === undefined ? near : [area];
  }

  hover({ layerPoint, containerPoint }) {
    const here = this.pointsAt(layerPoint);
    const container = this.map.getContainer();
    container.classList.toggle("over-point", here.length > 0);
    this.card?.remove();
    if (!here.length) return;
    this.card = describePoint(this, here.includes(this.clicked) ? this.clicked : here[0], here.length - 1);
    container.append(this.card);
    placeCard(this.card, containerPoint, this.map.getSize());
  }

  // Clicking again where several points share a position goes on to the next of them.
  click(event) {
    const here = this.pointsAt(event.layerPoint);
    if (!here.length) return;
    this.clicked = here[(here.indexOf(this.clicked) + 1) % here.length];
    this.hover(event);
    this.onPointClick(this.clicked);
  }

  showAll() {
    this.choose({ region: undefined });
    this.fit();
  }

  // Not animated, since any later move counts as the user's own and ends the fitting on resize.
  fit() {
    const maxZoom = this.points.geographic ? 16 : 4;
    this.map.fitBounds(this.extent, { padding: [14, 14], maxZoom, animate: false });
    this.fitted = true;
  }

  // Leaves room around the points, since a planner wants to see their neighbours too.
  zoomTo(points) {
    const bounds = this.boundsOf(points);
    const padding = this.map.getSize().multiplyBy(points.length > 20 ? 0.08 : 0.33);
    const lone = bounds.getNorthEast().equals(bounds.getSouthWest());
    const closeUp = this.map.getBoundsZoom(this.extent) + Math.log2(this.count) / 2 - 1.5;
    const maxZoom = lone ? Math.max(this.map.getZoom(), Math.min(17, closeUp)) : undefined;
    this.map.fitBounds(bounds, { padding, maxZoom });
  }

  latLngOf(point) {
    const { positions, stepsPerUnit } = this.points;
    return L.latLng(positions[2 * point + 1] / stepsPerUnit, positions[2 * point] / stepsPerUnit);
  }

  boundsOf(points) {
    const bounds = L.latLngBounds([]);
    for (const point of points) bounds.extend(this.latLngOf(point));
    return bounds;
  }

  // Never without a size, which a lone point has not.
  worldExtent() {
    const { min, max } = this.inWorld(this.extent);
    return L.bounds(min.subtract([1e-5, 1e-5]), max.add([1e-5, 1e-5]));
  }

  worldInView() {
    return this.inWorld(this.map.getBounds());
  }

  inWorld(bounds) {
    return L.bounds([bounds.getNorthWest(), bounds.getSouthEast()].map((corner) => this.map.project(corner, 0)));
  }

  // Where a point is on the page, for tests and tools that click on it.
  pixelOf(point) {
    const { left, top } = this.map.getContainer().getBoundingClientRect();
    return this.map.latLngToContainerPoint(this.latLngOf(point)).add([left, top]);
  }
}
