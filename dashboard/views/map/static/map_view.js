// Ties the map together. The points are given once; each later `show` only draws again.

const THEME_COLOURS = ["ink", "paper", "land", "border", "outline", "unassigned", "accent", "alarm"];

class MapView {
  constructor(map, points) {
    this.map = map;
    this.points = points;
    this.offersStreets = false;
    this.choices = { layers: {} };
    this.marks = [];
    this.onPointClick = () => {};
    this.buildFrame();

    const positions = Float64Array.from(points.positions, (steps) => steps / points.stepsPerUnit);
    this.pointLayer = new PointLayer(positions, () => this.paint());
    this.extent = this.boundsOf(this.pointLayer.everyPoint());
    this.basemap = points.geographic ? new Basemap(map, this.extent.getCenter().lng) : null;
    addScaleBar(map, points.planeUnit);
    this.addFitButton();
    this.fit(false);
    this.refresh();
    this.basemap?.followZoom();
    this.pointLayer.addTo(map);
    this.listen();
  }

  buildFrame() {
    const container = this.map.getContainer();
    this.panel = element("aside", "panel");
    this.banner = element("div", "banner");
    this.root = element("div", "dispersa-map");
    container.replaceWith(this.root);
    container.ariaLabel = "Map of the points. Arrow keys pan, plus and minus zoom.";
    container.append(this.banner);
    this.root.append(container, this.panel);
    this.root.dataset.draws = 0;
    this.map.createPane("points").style.zIndex = 450;
    this.map.attributionControl.setPrefix("Leaflet");
    this.map.invalidateSize();
  }

  addFitButton() {
    const control = L.control({ position: "topleft" });
    const bar = element("div", "leaflet-bar", button("fit", "Show all points", () => this.fit()));
    L.DomEvent.disableClickPropagation(bar);
    control.onAdd = () => bar;
    control.addTo(this.map);
  }

  listen() {
    this.map.on("mousemove", (event) => this.hover(event));
    this.map.on("mouseout movestart", () => this.card?.remove());
    this.map.on("click", (event) => this.click(event));
    this.map.on("movestart", () => (this.fitted = false));
    new ResizeObserver(() => {
      const { fitted } = this;
      this.map.invalidateSize();
      if (fitted) this.fit(false);
    }).observe(this.map.getContainer());
  }

  // `result` is null before any solve. `marks` are the page's own layers.
  show(result, marks, focusRequest) {
    this.result = result;
    this.marks = marks;
    this.refresh();
    this.root.dataset.draws++;
    const focus = marks.find((layer) => layer.kind === "focus");
    if (focus && focusRequest !== this.choices.focusRequest) this.zoomTo(focus.points);
    this.choices.focusRequest = focusRequest;
  }

  // Choices go by name, so that they outlast a new plan with other companies or products.
  choose(choices) {
    Object.assign(this.choices, choices);
    this.refresh();
  }

  switchLayer(layer, shown) {
    this.choose({ layers: { ...this.choices.layers, [layer.kind]: shown } });
  }

  shows(layer) {
    return this.choices.layers[layer.kind] ?? layer.shown;
  }

  colourOf(layer) {
    return this.theme[layer.colour];
  }

  refresh() {
    const style = getComputedStyle(this.root);
    this.theme = Object.fromEntries(THEME_COLOURS.map((name) => [name, style.getPropertyValue(`--${name}`)]));
    this.unassigned = [{ colour: this.theme.unassigned, shape: "circle" }];
    this.plan = this.result?.plan && new ShownPlan(this.result.plan, this.choices.product);
    this.isolated = this.plan?.companies.find((company) => company.name === this.choices.company);
    this.pair = (this.isolated ?? this.plan)?.pair;
    this.layers = [this.pair, ...(this.result?.layers ?? []), ...this.marks].filter(Boolean);

    this.root.dataset.state = this.plan ? "plan" : "points";
    this.banner.textContent = this.result?.warning ?? "";
    this.basemap?.recolour(this.theme);
    this.basemap?.showStreets(this.offersStreets && this.choices.streets);
    this.card?.remove();
    this.labelPair();
    fillPanel(this.panel, this);
    this.pointLayer.redraw();
  }

  labelPair() {
    const { pair } = this;
    this.pairLabel?.remove();
    if (!pair || !this.shows(pair)) return;
    const label = button("pair-label", `Zoom to the closest pair. ${pair.detail}`, () => this.zoomTo(pair.points), pair.distance);
    L.DomEvent.disableClickPropagation(label);
    const icon = L.divIcon({ html: label, className: "pair-anchor", iconSize: [0, 0] });
    this.pairLabel = L.marker(this.boundsOf(pair.points).getCenter(), { icon, keyboard: false, interactive: false });
    this.pairLabel.addTo(this.map);
  }

  paint() {
    const { pointLayer, plan, isolated, theme } = this;
    const { outline } = theme;
    this.paintHighlights("under");
    if (isolated) {
      const own = pointLayer.inView.filter((point) => plan.at(point).includes(isolated));
      pointLayer.drawMarkers(pointLayer.inView, () => this.unassigned, { outline: "transparent", opacity: 0.3, growth: 0.6 });
      pointLayer.drawMarkers(own, (point) => plan.at(point), { outline, growth: 1.15 });
    } else {
      pointLayer.drawMarkers(pointLayer.inView, (point) => plan?.at(point) ?? this.unassigned, { outline });
    }
    this.paintHighlights("over");
  }

  paintHighlights(level) {
    for (const layer of this.layers) {
      const draw = HIGHLIGHTS[layer.kind][level];
      if (draw && this.shows(layer)) {
        this.pointLayer.drawHighlight(draw, layer.points, this.colourOf(layer), this.theme.paper);
      }
    }
  }

  hover({ layerPoint, containerPoint }) {
    const here = this.map.dragging.moving() ? [] : this.pointLayer.pointsAt(layerPoint);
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
    const here = this.pointLayer.pointsAt(event.layerPoint);
    if (!here.length) return;
    this.clicked = here[(here.indexOf(this.clicked) + 1) % here.length];
    this.hover(event);
    this.onPointClick(this.clicked);
  }

  fit(animate = true) {
    const maxZoom = this.points.geographic ? 16 : 4;
    this.map.fitBounds(this.extent, { padding: [22, 22], maxZoom, animate });
    this.fitted = true;
  }

  // Leaves room around the points, since a planner wants to see their neighbours too.
  zoomTo(points) {
    const bounds = this.boundsOf(points);
    const padding = this.map.getSize().multiplyBy(points.length > 20 ? 0.06 : 0.28);
    const lone = bounds.getNorthEast().equals(bounds.getSouthWest());
    const closeUp = this.map.getBoundsZoom(this.extent) + Math.log2(this.pointLayer.count) / 2 - 1.5;
    const maxZoom = lone ? Math.min(17, Math.max(this.map.getZoom(), closeUp)) : undefined;
    this.map.fitBounds(bounds, { padding, maxZoom });
  }

  boundsOf(points) {
    const bounds = L.latLngBounds([]);
    for (const point of points) bounds.extend(this.pointLayer.latLngOf(point));
    return bounds;
  }

  // Where a point is on the page, for tests and tools that click on it.
  pixelOf(point) {
    const { left, top } = this.map.getContainer().getBoundingClientRect();
    return this.map.latLngToContainerPoint(this.pointLayer.latLngOf(point)).add([left, top]);
  }
}
