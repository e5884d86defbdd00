// What lies beneath the points, and the scale bar.

// Closer in, coasts at 1:50 million are off by whole districts and would put points in the sea.
const DEEPEST_OUTLINE_ZOOM = 10;

class Basemap {
  constructor(map, middleLongitude) {
    this.map = map;
    map.createPane("outlines").style.zIndex = 150;
    this.land = L.polygon(
      OUTLINES.map((steps) => [outlineRing(steps, middleLongitude)]),
      {
        renderer: L.canvas({ pane: "outlines", padding: 0.3 }),
        interactive: false,
        fillOpacity: 1,
        fillRule: "nonzero",
        weight: 0.8,
        attribution: "Natural Earth",
      },
    );
    this.streets = L.tileLayer("https://tile.openstreetmap.org/{z}/{x}/{y}.png", {
      maxNativeZoom: 19,
      maxZoom: map.getMaxZoom(),
      attribution: '© <a href="https://www.openstreetmap.org/copyright" target="_blank">OpenStreetMap</a>',
    });
    map.on("zoomend", () => this.followZoom());
  }

  followZoom() {
    const outlined = this.map.getZoom() <= DEEPEST_OUTLINE_ZOOM;
    this.map.getContainer().classList.toggle("with-sea", outlined);
    this.show(this.land, outlined);
  }

  recolour(theme) {
    this.land.setStyle({ fillColor: theme.land, color: theme.border });
  }

  showStreets(shown) {
    this.show(this.streets, shown);
  }

  show(layer, shown) {
    if (shown) layer.addTo(this.map);
    else layer.remove();
  }
}

// Each ring goes to the copy of the world nearest the points, which may lie across 180°.
function outlineRing(steps, middleLongitude) {
  const ring = [];
  let north = 0;
  let east = 0;
  for (let i = 0; i < steps.length; i += 2) {
    north += steps[i] / OUTLINE_STEPS_PER_DEGREE;
    east += steps[i + 1] / OUTLINE_STEPS_PER_DEGREE;
    ring.push([north, east]);
  }
  const longitude = ring.reduce((sum, corner) => sum + corner[1], 0) / ring.length;
  const shift = 360 * Math.round((middleLongitude - longitude) / 360);
  return ring.map(([lat, lon]) => [lat, lon + shift]);
}

// Leaflet's own bar knows only metres. `unit` is the plane's length of one map unit, or null.
function addScaleBar(map, unit) {
  const widest = 110;
  const bar = element("div", "scale-bar");
  const control = L.control({ position: "bottomleft" });
  control.onAdd = () => bar;
  control.addTo(map);
  map.on("moveend", () => {
    const at = (x) => map.containerPointToLatLng([x, map.getSize().y / 2]);
    const most = map.distance(at(0), at(widest)) * (unit ?? 1);
    const power = 10 ** Math.floor(Math.log10(most));
    const length = power * [5, 2, 1].find((digit) => digit * power <= most);
    bar.style.width = `${(widest * length) / most}px`;
    if (unit) bar.textContent = numeral(length);
    else bar.textContent = length < 1000 ? `${numeral(length)} m` : `${numeral(length / 1000)} km`;
  });
}
