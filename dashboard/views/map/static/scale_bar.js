// Leaflet's own bar knows only metres. `unit` is the plane's length of one map unit, or null.

const WIDEST_BAR = 110;

// A round length, and its width in pixels on the map as it now is.
function scaleOf(map, unit) {
  const at = (x) => map.containerPointToLatLng([x, map.getSize().y / 2]);
  const most = map.distance(at(0), at(WIDEST_BAR)) * (unit ?? 1);
  const power = 10 ** Math.floor(Math.log10(most));
  const length = power * [5, 2, 1].find((digit) => digit * power <= most);
  const metric = length < 1000 ? `${numeral(length)} m` : `${numeral(length / 1000)} km`;
  return { width: (WIDEST_BAR * length) / most, label: unit ? numeral(length) : metric };
}

function addScaleBar(map, unit) {
  const bar = element("div", "scale-bar");
  Object.assign(L.control({ position: "bottomleft" }), { onAdd: () => bar }).addTo(map);
  map.on("moveend", () => {
    const { width, label } = scaleOf(map, unit);
    bar.style.width = `${width}px`;
    bar.textContent = label;
  });
}
