// Keeps the report's map and charts in the reader's light or dark theme. Paper is always light.

const darkScreen = matchMedia("screen and (prefers-color-scheme: dark)");

function inTheme(draw) {
  draw();
  darkScreen.addEventListener("change", draw);
}

function joinReport(view) {
  inTheme(() => {
    view.root.dataset.theme = darkScreen.matches ? "dark" : "light";
    view.refresh();
  });
  // The wheel scrolls the page until the reader turns to the map.
  const wheel = view.map.scrollWheelZoom;
  wheel.disable();
  view.map.on({ focus: () => wheel.enable(), blur: () => wheel.disable() });
}

function drawCharts([charts, config]) {
  inTheme(() => {
    const { color, fontFamily } = getComputedStyle(document.body);
    for (const holder of document.querySelectorAll(".chart")) {
      const { data, layout } = charts[holder.dataset.chart];
      const font = { ...layout.font, color, family: fontFamily };
      holder.style.height = `${layout.height}px`;
      Plotly.react(holder, data, { ...layout, font }, config);
    }
  });
}
