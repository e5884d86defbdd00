// Ties the map together. The points are given once; each later `show` only draws again.

// The custom properties of map.css that drawing on a canvas needs.
const THEME = ["ink", "muted", "paper", "land", "border", "outline", "unassigned", "accent", "alarm", "typeface"];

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
    this.extent = this.boundsOf(this.pointLayer.everyPoint);
    this.basemap = points.geographic ? new Basemap(map, this.extent.getCenter().lng) : null;
    this.pairLabel = new PairLabel(this);
    addScaleBar(map, points.planeUnit);
    this.addFitButton();
    this.fit();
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
      if (fitted) this.fit();
    }).observe(this.map.getContainer());
  }

  // `result` is null before any solve. `marks` are the page's own layers.
  show(result, marks, focusRequest) {
    const focus = marks.find((layer) => layer.kind === "focus");
    const asked = focus && focusRequest !== this.choices.focusRequest;
    this.result = result;
    this.marks = marks;
    // An isolated company would leave the places asked for in grey.
    this.choose(asked ? { focusRequest, company: undefined } : { focusRequest });
    this.root.dataset.draws++;
    if (asked) this.zoomTo(focus.points);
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
    this.theme = Object.fromEntries(THEME.map((name) => [name, style.getPropertyValue(`--${name}`)]));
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
    this.pairLabel.show(this.pair && this.shows(this.pair) ? this.pair : null);
    fillPanel(this.panel, this);
    this.pointLayer.redraw();
  }

  paint() {
    const { pointLayer, plan, isolated, theme } = this;
    const { outline } = theme;
    this.paintHighlights("under");
    if (isolated) {
      const own = this.isolatedAmong(pointLayer.inView);
      pointLayer.drawMarkers(pointLayer.inView, () => this.unassigned, { outline: "transparent", opacity: 0.3, growth: 0.6 });
      pointLayer.drawMarkers(own, (point) => plan.at(point), { outline, growth: 1.15 });
    } else {
      pointLayer.drawMarkers(pointLayer.inView, (point) => plan?.at(point) ?? this.unassigned, { outline });
    }
    this.paintHighlights("over");
    pointLayer.drawNames(this.points, this.layers.filter((layer) => this.shows(layer)), theme);
  }

  isolatedAmong(points) {
    return points.filter((point) => this.plan.at(point).includes(this.isolated));
  }

  paintHighlights(level) {
    for (const layer of this.layers) {
      const draw = HIGHLIGHTS[layer.kind][level];
      if (!draw || !this.shows(layer)) continue;
      const ownOnly = this.isolated && layer.kind === "spots";
      const points = ownOnly ? this.isolatedAmong(layer.points) : layer.points;
      this.pointLayer.drawHighlight(draw, points, this.colourOf(layer), this.theme.paper);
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

  // Not animated, since any later move counts as the user's own and ends the fitting on resize.
  fit() {
    const maxZoom = this.points.geographic ? 16 : 4;
    this.map.fitBounds(this.extent, { padding: [22, 22], maxZoom, animate: false });
    this.fitted = true;
  }

  // Leaves room around the points, since a planner wants to see their neighbours too.
  zoomTo(points) {
    const bounds = this.boundsOf(points);
    const padding = this.map.getSize().multiplyBy(points.length > 20 ? 0.06 : 0.33);
    const lone = bounds.getNorthEast().equals(bounds.getSouthWest());
    const closeUp = this.map.getBoundsZoom(this.extent) + Math.log2(this.pointLayer.count) / 2 - 1.5;
    const maxZoom = lone ? Math.max(this.map.getZoom(), Math.min(17, closeUp)) : undefined;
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
