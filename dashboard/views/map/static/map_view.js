// Ties the map together. The points and areas are given once; each later `show` only draws again.

class MapView {
  constructor(map, points, land) {
    Object.assign(this, { map, points, count: points.ids.length, marks: [], onPointClick() {}, onRefresh() {} });
    this.choices = { layers: {}, wishes: {}, style: "areas", apart: false };
    this.world = new Float64Array(2 * this.count);
    for (let point = 0; point < this.count; point++) {
      const { x, y } = map.project(this.latLngOf(point), 0);
      this.world.set([x, y], 2 * point);
    }
    this.extent = this.boundsOf(points.ids.keys());
    this.land = land && new Shapes(land, map.options.crs).gatherAround(map.project(this.extent.getCenter(), 0).x);

    this.buildFrame();
    this.pairLabel = new PairLabel(this);
    this.pointer = new Pointer(this);
    this.layer = new CanvasLayer(this.world, (sheet, seen) => this.paint(sheet, seen));
    this.fit();
    this.refresh();
    this.layer.addTo(map);
    map.on("movestart", () => (this.fitted = false));
    map.on("resize", () => this.followSize());
    new ResizeObserver(() => map.invalidateSize()).observe(map.getContainer());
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

  followSize() {
    if (!this.map.getSize().x) return;
    if (this.fitted) this.fit();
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
      Object.assign(this.choices, { company, product: company && EVERY_PRODUCT, region: undefined, apart: false });
    }
    // The places asked for must not be left in grey, or behind the small maps.
    if (focus) Object.assign(this.choices, { company, region: undefined, apart: false });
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
    Object.assign(this.choices, choices);
    this.refresh();
  }

  isolate(company) {
    const { apart, product } = this.choices;
    this.choose({ company, product: apart ? (product ?? EVERY_PRODUCT) : product, apart: false });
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

  refresh() {
    Object.assign(this, whatIsOnShow(this));
    const { plan, style, pair } = this;
    Object.assign(this.root.dataset, { state: plan ? "plan" : "points", view: this.awaitsAreas && style === "areas" ? "dots" : style });
    this.map.getContainer().inert = style === "apart";
    this.streets?.show(this.choices.streets);
    this.pointer.hideCard();
    this.pairLabel.show(pair && this.shows(pair) ? pair : null);
    fillNotes(this);
    fillPanel(this.panel, this);
    if (style === "apart") {
      fillSideBySide(this.sideBySide, this);
    } else {
      this.sideBySide.replaceChildren();
      this.layer.redraw();
    }
    this.onRefresh();
  }

  paint(sheet, seen) {
    this.scene = new Scene(sheet, this.look);
    this.scene.paint(this.shownLayers());
    drawPlaceNames(this.scene, this.points, this.shownLayers(), seen);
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
