// Many polygons, kept in flat arrays of world coordinates: Leaflet's pixels at zoom 0.

const WORLD_WIDTH = 256;
const SPECK = 3;

class Shapes {
  constructor({ stepsPerUnit, ringsByShape, cornersByRing, steps }, crs) {
    this.count = ringsByShape.length;
    this.firstRing = runningTotals(ringsByShape);
    this.firstCorner = runningTotals(cornersByRing);
    this.xs = new Float64Array(steps.length / 2);
    this.ys = new Float64Array(steps.length / 2);
    for (let corner = 0, east = 0, north = 0; corner < this.xs.length; corner++) {
      east += steps[2 * corner];
      north += steps[2 * corner + 1];
      const { x, y } = crs.latLngToPoint({ lat: north / stepsPerUnit, lng: east / stepsPerUnit }, 0);
      this.xs[corner] = x;
      this.ys[corner] = y;
    }
    this.boxes = Array.from(ringsByShape, (_, shape) => this.boxOf(shape));
  }

  cornersOf(shape) {
    return [this.firstCorner[this.firstRing[shape]], this.firstCorner[this.firstRing[shape + 1]]];
  }

  boxOf(shape) {
    const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
    const [first, end] = this.cornersOf(shape);
    for (let corner = first; corner < end; corner++) {
      box.left = Math.min(box.left, this.xs[corner]);
      box.right = Math.max(box.right, this.xs[corner]);
      box.top = Math.min(box.top, this.ys[corner]);
      box.bottom = Math.max(box.bottom, this.ys[corner]);
    }
    return box;
  }

  // Moves each shape to the copy of the world nearest `x`, since points may lie across 180°.
  gatherAround(x) {
    this.boxes = this.boxes.map(({ left, right }, shape) => {
      const shift = WORLD_WIDTH * Math.round((x - (left + right) / 2) / WORLD_WIDTH);
      const [first, end] = this.cornersOf(shape);
      for (let corner = first; corner < end; corner++) this.xs[corner] += shift;
      return this.boxOf(shape);
    });
    return this;
  }

  extent() {
    const boxes = this.boxes.filter(({ left }) => left < Infinity);
    return L.bounds(boxes.flatMap(({ left, top, right, bottom }) => [[left, top], [right, bottom]]));
  }

  meeting({ min, max }) {
    const found = [];
    this.boxes.forEach(({ left, top, right, bottom }, shape) => {
      if (left <= max.x && right >= min.x && top <= max.y && bottom >= min.y) found.push(shape);
    });
    return found;
  }

  widthOf(shape) {
    const { left, top, right, bottom } = this.boxes[shape];
    return Math.min(right - left, bottom - top);
  }

  // The median, judged from a sample.
  typicalWidth(shapes) {
    const stride = Math.ceil(shapes.length / 200);
    const widths = shapes.filter((_, place) => place % stride === 0).map((shape) => this.widthOf(shape));
    return widths.sort((a, b) => a - b)[widths.length >> 1] ?? 0;
  }

  // Adds the shapes to the sheet's current path. A speck is drawn as its box, `widening` wider.
  trace(shapes, { context, scale, origin }, widening) {
    const { xs, ys, firstRing, firstCorner } = this;
    for (const shape of shapes) {
      const { left, top, right, bottom } = this.boxes[shape];
      const [width, height] = [(right - left) * scale, (bottom - top) * scale];
      if (widening > 0.1 && Math.max(width, height) < SPECK) {
        // Anticlockwise, like the outlines, or the two would cancel where they overlap.
        const [x, y] = [right * scale - origin.x + widening / 2, top * scale - origin.y - widening / 2];
        context.rect(x, y, -width - widening, height + widening);
        continue;
      }
      for (let ring = firstRing[shape]; ring < firstRing[shape + 1]; ring++) {
        let corner = firstCorner[ring];
        context.moveTo(xs[corner] * scale - origin.x, ys[corner] * scale - origin.y);
        // A ring ends on its first corner, and closePath is slow on a long path.
        while (++corner < firstCorner[ring + 1]) context.lineTo(xs[corner] * scale - origin.x, ys[corner] * scale - origin.y);
      }
    }
  }

  at(spot) {
    return this.meeting({ min: spot, max: spot }).find((shape) => {
      let inside = false;
      for (let ring = this.firstRing[shape]; ring < this.firstRing[shape + 1]; ring++) {
        const corners = [this.firstCorner[ring], this.firstCorner[ring + 1]];
        if (encloses(this.xs.subarray(...corners), this.ys.subarray(...corners), spot)) inside = !inside;
      }
      return inside;
    });
  }
}

function encloses(xs, ys, { x, y }) {
  let inside = false;
  for (let to = 0, from = xs.length - 1; to < xs.length; from = to++) {
    if (ys[to] > y === ys[from] > y) continue;
    if (x < xs[to] + ((xs[from] - xs[to]) * (y - ys[to])) / (ys[from] - ys[to])) inside = !inside;
  }
  return inside;
}

function runningTotals(counts) {
  const totals = new Int32Array(counts.length + 1);
  counts.forEach((count, place) => (totals[place + 1] = totals[place] + count));
  return totals;
}
