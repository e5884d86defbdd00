// Everything on one canvas. A Leaflet object for each point or area would be too slow.

// Leaflet's canvas renderer follows panning and zooming for us, and calls _draw after each.
const CanvasLayer = L.Canvas.extend({
  // `paint` is given a sheet to fill, and the part of it that can be seen.
  initialize(world, paint) {
    L.Canvas.prototype.initialize.call(this, { padding: 0.15, pane: "points" });
    Object.assign(this, { world, paint });
  },

  _initContainer() {
    this._container = element("canvas");
    this._ctx = contextOf(this._container);
  },

  // Leaflet would leave the canvas between two pixels, and so blurred.
  _reset() {
    L.Canvas.prototype._reset.call(this);
    L.DomUtil.setPosition(this._container, this._bounds.min);
  },

  redraw() {
    // In mid-zoom the canvas is stretched, and it is drawn again when the zoom ends.
    if (this._map && !this._map._animatingZoom) this._update();
  },

  // One change of view can ask for several drawings, of which only the last would be seen.
  _draw() {
    if (!this.due) queueMicrotask(() => this.paintNow());
    this.due = true;
  },

  paintNow() {
    this.due = false;
    const map = this._map;
    const size = map.getSize();
    if (!size.x || !size.y) return;
    const frame = { scale: map.getZoomScale(this._zoom, 0), origin: map.getPixelOrigin(), bounds: this._bounds, size };
    const seen = L.bounds([[0, 0], size].map((corner) => map.containerPointToLayerPoint(corner)));
    this.paint(new Sheet(this._ctx, this.world, frame), seen);
  },
});
