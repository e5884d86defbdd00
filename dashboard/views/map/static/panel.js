// The panel beside the map: product, legend and layers.

const LONG_NAME = 22;

function fillPanel(panel, view) {
  // Rebuilding must not throw a keyboard user back to the top, nor a long legend.
  const controls = () => [...panel.querySelectorAll("button, input, select")];
  const focused = controls().indexOf(document.activeElement);
  const scrolled = panel.querySelector(".legend")?.scrollTop ?? 0;
  const parts = view.plan ? planLegend(view) : pointsLegend(view);
  panel.replaceChildren(...parts.filter(Boolean), layerSwitches(view));
  panel.classList.toggle("wordy", Boolean(view.plan?.companies.some(({ name }) => name.length > LONG_NAME)));
  panel.querySelector(".legend").scrollTop = scrolled;
  controls()[focused]?.focus({ preventScroll: true });
}

function pointsLegend(view) {
  const count = view.pointLayer.count;
  const name = element("span", "name", `${numeral(count)} ${count === 1 ? "point" : "points"}`);
  const row = element("div", "row", markerSwatch(view.unassigned, view.theme), name);
  return [element("div", "legend", row, element("p", "hint", "Grey until a plan gives them to companies."))];
}

function planLegend(view) {
  const { plan } = view;
  const legend = element("div", "legend", ...plan.companies.map((company) => companyRow(view, company)));
  Object.assign(legend, { role: "group", ariaLabel: "Companies" });
  const hint = view.isolated ? "Choose it again to see all." : "Choose a company to see it alone.";
  return [plan.products.length > 1 && productChooser(view), legend, element("p", "hint", hint)];
}

function productChooser(view) {
  const options = ["All products", ...view.plan.products].map((name) => element("option", "", name));
  const chooser = element("select", "", ...options);
  chooser.ariaLabel = "Product on the map";
  chooser.selectedIndex = view.plan.product + 1;
  chooser.onchange = () => view.choose({ product: view.plan.products[chooser.selectedIndex - 1] });
  return chooser;
}

function companyRow(view, company) {
  const isolated = view.isolated === company;
  const row = button(
    view.isolated && !isolated ? "row faded" : "row",
    company.name,
    () => view.choose({ company: isolated ? undefined : company.name }),
    markerSwatch([company], view.theme),
    element("span", "name", company.name),
    element("span", "count", numeral(view.plan.pointCount(company))),
  );
  row.ariaPressed = isolated;
  return row;
}

function layerSwitches(view) {
  const rows = view.layers.filter((layer) => layer.label).map((layer) => layerRow(view, layer));
  return element(
    "div",
    "layers",
    splitKey(view),
    ...rows,
    view.offersStreets && element("div", "row", streetSwitch(view)),
  );
}

function splitKey({ plan, theme }) {
  if (!plan?.splitPoints || plan.product >= 0) return null;
  const name = element("span", "name", "Split point");
  const count = element("span", "count", numeral(plan.splitPoints));
  return element("div", "row", markerSwatch(plan.companies.slice(0, 2), theme), name, count);
}

function layerRow(view, layer) {
  const picture = swatch((context) => drawSample(context, layer.kind, view.colourOf(layer), view.theme.paper));
  const toggle = switchBox(layer.label, view.shows(layer), (shown) => view.switchLayer(layer, shown), picture);
  toggle.title = layer.detail;
  const zoom = button("zoom-to", `Zoom to: ${layer.label}`, () => {
    view.switchLayer(layer, true);
    view.zoomTo(layer.points);
  });
  return element("div", "row", toggle, zoom);
}

function streetSwitch(view) {
  const toggle = switchBox("Street map", view.choices.streets, (streets) => view.choose({ streets }));
  toggle.title = "Loads tiles from openstreetmap.org, which then sees the area that you look at.";
  return toggle;
}
