// A part of the world on a canvas: the map itself, a small map, or the saved picture.

class Sheet {
  // `world` alternates x and y for each point. It is drawn at `world * scale - origin`, and
  // `bounds` is the part of the canvas to fill, of which `size` can be seen.
  constructor(context, world, { scale, origin, bounds, size }) {
    Object.assign(this, { context, world, scale, origin, bounds, size });
    this.inView = [];
    for (let point = 0; point < world.length / 2; point++) if (this.holds(point, 20)) this.inView.push(point);
    // Grows with the room that each point has, but slowly, since real points crowd in cities.
    const spacing = Math.min(size.x, size.y) / Math.sqrt(Math.max(1, this.inView.length));
    this.radius = Math.min(7.5, Math.max(1.3, 0.9 * Math.sqrt(spacing)));
  }

  // Shows all of `extent`, a part of the world, in the middle of `size` pixels.
  static fitting(context, world, extent, size, margin = 0) {
    const span = extent.getSize();
    const scale = Math.min((size.x - 2 * margin) / span.x, (size.y - 2 * margin) / span.y);
    const origin = extent.getCenter().multiplyBy(scale).subtract(size.divideBy(2));
    return new Sheet(context, world, { scale, origin, size, bounds: L.bounds([0, 0], size) });
  }

  x(point) {
    return this.world[2 * point] * this.scale - this.origin.x;
  }

  y(point) {
    return this.world[2 * point + 1] * this.scale - this.origin.y;
  }

  toWorld(pixel) {
    return pixel.add(this.origin).divideBy(this.scale);
  }

  holds(point, margin) {
    const { min, max } = this.bounds;
    const x = this.x(point);
    const y = this.y(point);
    return x > min.x - margin && x < max.x + margin && y > min.y - margin && y < max.y + margin;
  }

  shapesInView(shapes) {
    return shapes.meeting({ min: this.toWorld(this.bounds.min), max: this.toWorld(this.bounds.max) });
  }

  // Leaves out points that another would cover, so the work is bounded by the canvas's size.
  uncovered(points, cell) {
    const { min, max } = this.bounds;
    const columns = Math.ceil((max.x - min.x) / cell) + 1;
    const taken = new Uint8Array(columns * (Math.ceil((max.y - min.y) / cell) + 1));
    return points.filter((point) => {
      if (!this.holds(point, 0)) return false;
      const row = Math.floor((this.y(point) - min.y) / cell);
      const place = row * columns + Math.floor((this.x(point) - min.x) / cell);
      const free = !taken[place];
      taken[place] = 1;
      return free;
    });
  }

  drawMarkers(points, stylesOf, { outline, opacity = 1, radius = this.radius }) {
    this.context.globalAlpha = opacity;
    for (const point of this.uncovered(points, radius < SHAPED_RADIUS ? 2 : 1)) {
      drawMarker(this.context, this.x(point), this.y(point), radius, stylesOf(point), outline);
    }
    this.context.globalAlpha = 1;
  }

  // All in one path, so that no seam shows between neighbours of one colour.
  drawShapes(shapes, chosen, { fill, lift, strokes = [], opacity = 1, widening = 0 }) {
    const { context } = this;
    context.beginPath();
    shapes.trace(chosen, this, widening);
    Object.assign(context, { globalAlpha: opacity, lineJoin: "round", lineCap: "round" });
    for (const fillStyle of [fill, lift].filter(Boolean)) Object.assign(context, { fillStyle }).fill();
    for (const [strokeStyle, lineWidth] of strokes) Object.assign(context, { strokeStyle, lineWidth }).stroke();
    context.globalAlpha = 1;
  }

  pixelsOf(points) {
    // A pair's line needs both ends, also when one is out of view or on top of the other.
    const shown = points.length > 2 ? this.uncovered(points, 3) : points;
    return Array.from(shown, (point) => ({ x: this.x(point), y: this.y(point) }));
  }

  // The point nearest to a pixel, with all others at its position; or none.
  pointsAt({ x, y }, reach) {
    let least = reach ** 2;
    let found = [];
    for (const point of this.inView) {
      const squared = (this.x(point) - x) ** 2 + (this.y(point) - y) ** 2;
      if (squared < least) [least, found] = [squared, []];
      if (squared === least) found.push(point);
    }
    return found;
  }
}
