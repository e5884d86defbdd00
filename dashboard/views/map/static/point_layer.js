// All points and highlights on one canvas. A Leaflet object for each point would be too slow.

const HOVER_REACH = 9;

// Leaflet's canvas renderer follows panning and zooming for us, and calls _draw after each.
const PointLayer = L.Canvas.extend({
  // `positions` alternates north and east. `paint` is called to fill the canvas.
  initialize(positions, paint) {
    L.Canvas.prototype.initialize.call(this, { padding: 0.15, pane: "points" });
    this.positions = positions;
    this.count = positions.length / 2;
    this.everyPoint = Int32Array.from({ length: this.count }, (_, point) => point);
    this.paint = paint;
  },

  beforeAdd(map) {
    this.world = new Float64Array(2 * this.count);
    for (let point = 0; point < this.count; point++) {
      const { x, y } = map.project(this.latLngOf(point), 0);
      this.world[2 * point] = x;
      this.world[2 * point + 1] = y;
    }
  },

  latLngOf(point) {
    return L.latLng(this.positions[2 * point], this.positions[2 * point + 1]);
  },

  redraw() {
    // In mid-zoom the canvas is stretched, and it is drawn again when the zoom ends.
    if (this._map && !this._map._animatingZoom) this._update();
  },

  _draw() {
    this.scale = this._map.getZoomScale(this._zoom, 0);
    this.origin = this._map.getPixelOrigin();
    this.inView = this.within(this.everyPoint, 20);
    this.radius = this.markerRadius();
    this.paint();
  },

  // Grows with the room that each point has, but slowly, since real points crowd in cities.
  markerRadius() {
    const side = Math.min(this._map.getSize().x, this._map.getSize().y);
    const spacing = side / Math.sqrt(Math.max(1, this.inView.length));
    return Math.min(7.5, Math.max(1.3, 0.9 * Math.sqrt(spacing)));
  },

  x(point) {
    return this.world[2 * point] * this.scale - this.origin.x;
  },

  y(point) {
    return this.world[2 * point + 1] * this.scale - this.origin.y;
  },

  within(points, margin) {
    const { min, max } = this._bounds;
    return points.filter((point) => {
      const x = this.x(point);
      const y = this.y(point);
      return x > min.x - margin && x < max.x + margin && y > min.y - margin && y < max.y + margin;
    });
  },

  // Leaves out points that another would cover, so the work is bounded by the canvas's size.
  uncovered(points, cell) {
    const { min, max } = this._bounds;
    const columns = Math.ceil((max.x - min.x) / cell) + 1;
    const taken = new Uint8Array(columns * (Math.ceil((max.y - min.y) / cell) + 1));
    return this.within(points, 0).filter((point) => {
      const row = Math.floor((this.y(point) - min.y) / cell);
      const place = row * columns + Math.floor((this.x(point) - min.x) / cell);
      const free = !taken[place];
      taken[place] = 1;
      return free;
    });
  },

  drawMarkers(points, stylesOf, { outline, opacity = 1, growth = 1 }) {
    const radius = growth * this.radius;
    this._ctx.globalAlpha = opacity;
    for (const point of this.uncovered(points, radius < SHAPED_RADIUS ? 2 : 1)) {
      drawMarker(this._ctx, this.x(point), this.y(point), radius, stylesOf(point), outline);
    }
    this._ctx.globalAlpha = 1;
  },

  drawHighlight(draw, points, colour, paper) {
    // A pair's line needs both ends, also when one is out of view or on top of the other.
    const shown = points.length > 2 ? this.uncovered(points, 3) : points;
    const pixels = Array.from(shown, (point) => ({ x: this.x(point), y: this.y(point) }));
    draw(this._ctx, pixels, this.radius, colour, paper);
  },

  drawNames({ names, users }, layers, theme) {
    if (!names.length || this.inView.length > MOST_NAMED) return;
    const ringed = new Set(layers.flatMap((layer) => [...layer.points]));
    const reachOf = (point) => 1.3 * this.radius + (ringed.has(point) ? 6 : 0);
    const places = Array.from(this.inView)
      .sort((first, second) => ringed.has(second) - ringed.has(first) || users[second] - users[first])
      .map((point) => ({ x: this.x(point), y: this.y(point), name: names[point], reach: reachOf(point) }));
    const view = L.bounds([[0, 0], this._map.getSize()].map((corner) => this._map.containerPointToLayerPoint(corner)));
    drawPlaceNames(this._ctx, places, view, theme);
  },

  // The point nearest to the pointer, with all others at its position; or none.
  pointsAt({ x, y }) {
    let least = Math.max(HOVER_REACH, 1.5 * this.radius) ** 2;
    let found = [];
    for (const point of this.inView) {
      const squared = (this.x(point) - x) ** 2 + (this.y(point) - y) ** 2;
      if (squared < least) [least, found] = [squared, []];
      if (squared === least) found.push(point);
    }
    return found;
  },
});
