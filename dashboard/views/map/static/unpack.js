// The reverse of packing.py.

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

// Waits for a parcel to reach the page, which is this one or the one around the map's frame.
async function openParcel(name) {
  const page = window.joinDashboard ? parent.document : document;
  const holder = await new Promise((resolve) => {
    const look = () => {
      const found = page.querySelector(`[data-parcel="${name}"]`);
      if (found) resolve(found);
      else setTimeout(look, 20);
    };
    look();
  });
  const compressed = new Response(bytesOf(holder.textContent)).body;
  return new Response(compressed.pipeThrough(new DecompressionStream("deflate"))).json();
}
