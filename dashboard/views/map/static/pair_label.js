// The closest pair's distance: a button that zooms to the pair.

// A line of fewer pixels would be hidden by its label, which then stands above on a stalk.
const LABELLED_LINE = 110;
// Nearer than this to the top of the map, the label hangs below instead.
const HEADROOM = 50;

class PairLabel {
  constructor(view) {
    this.view = view;
    this.label = button("pair-label", "", () => view.zoomTo(this.pair.points));
    L.DomEvent.disableClickPropagation(this.label);
    const icon = L.divIcon({ html: this.label, className: "", iconSize: [0, 0] });
    this.marker = L.marker([0, 0], { icon, keyboard: false, interactive: false });
    view.map.on("moveend", () => this.show(this.pair));
  }

  show(pair) {
    this.pair = pair;
    if (!pair) {
      this.marker.remove();
      return;
    }
    const { map } = this.view;
    const [from, to] = Array.from(pair.points, (point) => map.project(this.view.latLngOf(point)));
    this.label.textContent = pair.distance;
    this.label.title = this.label.ariaLabel = `${pair.detail} Click to zoom there.`;
    this.label.classList.toggle("on-line", from.distanceTo(to) >= LABELLED_LINE);
    const middle = map.unproject(from.add(to).divideBy(2));
    this.label.classList.toggle("hanging", map.latLngToContainerPoint(middle).y < HEADROOM);
    this.marker.setLatLng(middle).addTo(map);
  }
}
