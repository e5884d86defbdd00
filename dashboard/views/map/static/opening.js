// What must be there before the map: the reverse of packing.py, and the calls that folium makes.

const TYPED_ARRAYS = { uint8: Uint8Array, int32: Int32Array };

function unpack(json, buffers) {
  return JSON.parse(new TextDecoder().decode(bytesOf(json)), (_, value) =>
    value?.packedArray ? new TYPED_ARRAYS[value.packedArray](bytesOf(buffers[value.buffer]).buffer) : value,
  );
}

function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

// The page that holds the parcels: the one around the map's frame, or the report itself.
let parcelPage = document;
let opening;

// `scripts` are the addresses of the map's other files, which a report has within it.
// They load side by side, where streamlit-folium would take them one by one.
function openMap(map, parcels, scripts, onReady) {
  if (scripts.length) parcelPage = parent.document;
  const loading = scripts.map(
    (src) => new Promise((onload) => document.head.append(Object.assign(document.createElement("script"), { src, onload, async: false }))),
  );
  opening = Promise.all([Promise.all(parcels.map(openParcel)), ...loading]).then(([[points, land]]) => {
    window.dispersaMap = new MapView(map, points, land);
    onReady(dispersaMap);
  });
}

function showOnMap(...shown) {
  opening.then(() => dispersaMap.show(...shown));
}

// Waits for it, since a parcel may reach the page later than the map.
async function openParcel(name) {
  let holder;
  while (!(holder = parcelPage.querySelector(`[data-parcel="${name}"]`))) await new Promise((wake) => setTimeout(wake, 20));
  const compressed = new Response(bytesOf(holder.textContent)).body;
  return new Response(compressed.pipeThrough(new DecompressionStream("deflate"))).json();
}
