// The street map beneath the plan: the one thing that needs the internet, and only on request.

class Streets {
  constructor(view) {
    this.map = view.map;
    this.refused = false;
    this.tiles = L.tileLayer("https://tile.openstreetmap.org/{z}/{x}/{y}.png", {
      maxNativeZoom: 19,
      maxZoom: view.map.getMaxZoom(),
      attribution: '© <a href="https://www.openstreetmap.org/copyright" target="_blank">OpenStreetMap</a>',
    });
    const note = (refused) => {
      if (this.refused === refused) return;
      this.refused = refused;
      view.refresh();
    };
    // A few lost tiles are no refusal, so each batch is judged as a whole.
    let arrived = 0;
    let lost = 0;
    this.tiles.on({
      loading: () => (arrived = lost = 0),
      tileload: () => arrived++,
      tileerror: () => lost++,
      load: () => arrived + lost && note(lost > arrived),
    });
  }

  show(shown) {
    if (shown) this.tiles.addTo(this.map);
    else this.tiles.remove();
  }
}
