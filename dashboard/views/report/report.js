// Keeps the report's map and charts in the reader's light or dark theme. Paper is always light.

const darkScreen = matchMedia("screen and (prefers-color-scheme: dark)");

function inTheme(draw) {
  draw();
  darkScreen.addEventListener("change", draw);
}

function joinReport(view) {
  followLinks(document, view, view.root);
  keepSmallMaps(view);
  inTheme(() => {
    view.root.dataset.theme = darkScreen.matches ? "dark" : "light";
    view.refresh();
  });
  // The wheel scrolls the page until the reader turns to the map.
  const wheel = view.map.scrollWheelZoom;
  wheel.disable();
  view.map.on({ focus: () => wheel.enable(), blur: () => wheel.disable() });
}

// They show the whole plan whatever is chosen on the large map, so they seldom change.
function keepSmallMaps(view) {
  let drawn;
  view.onRefresh = () => {
    const look = [view.root.dataset.theme, Boolean(view.look.areas)].join();
    if (!view.plan || view.awaitsAreas || look === drawn) return;
    drawn = look;
    const span = view.worldExtent().getSize();
    const size = L.point(1, Math.min(1.3, Math.max(0.5, span.y / span.x))).multiplyBy(300).round();
    const holders = [...document.querySelectorAll("[data-map-product], [data-map-company]")];
    const looks = holders.map(({ dataset }) => {
      const plan = new ShownPlan(view.result.plan, Number(dataset.mapProduct ?? EVERY_PRODUCT));
      return { plan, company: plan.companies[dataset.mapCompany] };
    });
    smallMaps(view, size, looks).forEach((map, place) => holders[place].replaceChildren(map));
  };
}

addEventListener("beforeprint", () => {
  const folded = [...document.querySelectorAll("details.printed:not([open])")];
  for (const details of folded) details.open = true;
  addEventListener("afterprint", () => folded.forEach((details) => (details.open = false)), { once: true });
});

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
