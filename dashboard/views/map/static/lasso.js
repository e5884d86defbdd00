// Selects the points on show inside a shape that the planner draws.

class Lasso {
  constructor(view, onSelect) {
    Object.assign(this, { view, onSelect });
    this.button = view.addTool("lasso", "Select points by drawing around them", () => this.arm(!this.armed));
    const renderer = L.svg({ pane: "markerPane" });
    this.shape = L.polygon([], { renderer, interactive: false, className: "lasso-shape" });
    const container = view.map.getContainer();
    container.addEventListener("pointerdown", (event) => this.begin(event));
    container.addEventListener("pointermove", (event) => this.extend(event));
    container.addEventListener("pointerup", () => this.finish());
    container.addEventListener("pointercancel", () => this.arm(false));
    view.root.addEventListener("keydown", ({ key }) => key === "Escape" && this.arm(false));
    this.button.ariaPressed = this.armed = false;
  }

  arm(armed) {
    const { map } = this.view;
    this.button.ariaPressed = this.armed = this.view.lassoing = armed;
    this.corners = null;
    this.shape.remove();
    map.getContainer().classList.toggle("lassoing", armed);
    map.dragging[armed ? "disable" : "enable"]();
    fillNotes(this.view);
  }

  begin(event) {
    if (!this.armed || event.button || event.target.closest(".leaflet-control")) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    this.corners = [];
    this.shape.addTo(this.view.map);
    this.extend(event);
  }

  extend(event) {
    if (!this.corners) return;
    this.corners.push(this.view.map.mouseEventToLatLng(event));
    this.shape.setLatLngs(this.corners);
  }

  finish() {
    if (!this.corners) return;
    const { map, scene } = this.view;
    const { sheet } = scene;
    const pixels = this.corners.map((corner) => map.latLngToLayerPoint(corner));
    const [xs, ys] = [pixels.map(({ x }) => x), pixels.map(({ y }) => y)];
    const onShow = (point) => (!scene.company || scene.servingAt(point).length) && (!scene.region || scene.region.has(point));
    const inside = sheet.inView.filter((point) => onShow(point) && encloses(xs, ys, { x: sheet.x(point), y: sheet.y(point) }));
    this.corners = null;
    if (pixels.length > 2) this.onSelect(inside);
    // The click that ends the drawing must not pick a point.
    setTimeout(() => this.arm(false));
  }
}
