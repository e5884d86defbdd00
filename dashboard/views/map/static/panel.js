// The controls around the map: view and product, the legend, the layers, and notes.

const LONG_NAME = 22;
const STYLES = { areas: "Areas", dots: "Dots", apart: "Side by side" };

function fillPanel(panel, view) {
  // Rebuilding must not throw a keyboard user back to the top, nor a long legend.
  const controls = () => [...panel.querySelectorAll("button, input, select")];
  const focused = controls().indexOf(document.activeElement);
  const scrolled = panel.querySelector(".legend")?.scrollTop ?? 0;
  const [toolbar, legend] = view.plan ? [planToolbar(view), planLegend(view)] : [null, pointsLegend(view)];
  panel.replaceChildren(...[toolbar, legend, layerSwitches(view)].filter(Boolean));
  view.root.classList.toggle("wordy", Boolean(view.plan?.companies.some(({ name }) => name.length > LONG_NAME)));
  legend.scrollTop = scrolled;
  controls()[focused]?.focus({ preventScroll: true });
}

function planToolbar(view) {
  const styles = Object.entries(STYLES).map(([style, name]) => {
    const choice = button("", name, () => view.choose(style === "apart" ? { apart: true } : { style, apart: false }), name);
    return Object.assign(choice, { ariaPressed: view.style === style, disabled: style === "areas" && !view.result.areas });
  });
  const switcher = Object.assign(element("div", "styles", ...styles), { role: "group", ariaLabel: "View" });
  return element("div", "toolbar", switcher, view.plan.products.length > 1 && productChooser(view));
}

function productChooser(view) {
  const options = ["All products", ...view.plan.products].map((name) => element("option", "", name));
  const chooser = element("select", "", ...options);
  chooser.ariaLabel = "Product on the map";
  chooser.selectedIndex = view.plan.product + 1;
  chooser.onchange = () => view.choose({ product: view.plan.products[chooser.selectedIndex - 1] ?? EVERY_PRODUCT });
  return chooser;
}

function pointsLegend(view) {
  const marker = keySwatch([{ colour: view.theme.unassigned, shape: "circle" }], view.look);
  const row = element("div", "row", marker, element("span", "name", counted(view.count, "point")));
  return element("div", "legend", row, element("p", "hint", "Grey until a plan gives them to companies."));
}

function planLegend(view) {
  const { plan, isolated, look } = view;
  const others = plan.otherKeys().map(({ name, companies, count }) =>
    element("div", "row other", keySwatch(companies, look), element("span", "label", name), element("span", "count", numeral(count))),
  );
  const alone = isolated || view.style === "apart";
  const paler = alone && look.areas && plan.product < 0 && plan.splitPoints > 0;
  const hints = [
    paler && "Paler where it has only some products.",
    view.style !== "apart" && (isolated ? "Choose it again to see all." : "Choose a company to see it alone."),
  ];
  const hint = element("p", "hint", hints.filter(Boolean).join(" "));
  const legend = element("div", "legend", ...plan.companies.map((company) => companyRow(view, company)), ...(alone ? [] : others), hint);
  return Object.assign(legend, { role: "group", ariaLabel: "Companies" });
}

function companyRow(view, company) {
  const isolated = view.isolated === company;
  const row = button(
    view.isolated && !isolated ? "row faded" : "row",
    company.name,
    () => view.isolate(isolated ? undefined : company.name),
    keySwatch([company], view.look),
    element("span", "name", company.name),
    element("span", "count", numeral(view.plan.pointCount(company))),
  );
  row.ariaPressed = isolated;
  return row;
}

function layerSwitches(view) {
  const rows = view.layers.filter((layer) => layer.label).map((layer) => layerRow(view, layer));
  return element("div", "layers", ...rows, view.streets && element("div", "row", streetSwitch(view)));
}

function layerRow(view, layer) {
  const picture = swatch((context) => drawSample(context, layer, view.look));
  const toggle = switchBox(layer.label, view.shows(layer), (shown) => view.switchLayer(layer, shown), picture);
  toggle.title = layer.detail;
  const zoom = button("icon zoom-to", `Zoom to: ${layer.label}`, () => {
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

function fillNotes(view) {
  const { result, plan, choices, look } = view;
  const note = (text) => text && element("p", "", text);
  const notes = [
    result?.warning && element("p", "banner", result.warning),
    note(view.awaitsAreas && "Drawing the areas…"),
    note(plan && !result.areas && `Shown as dots: areas are drawn for up to ${numeral(result.mostAreas)} points.`),
    note(choices.streets && view.streets?.refused && "The street map could not be loaded from openstreetmap.org."),
    note(view.lassoing && "Hold the button down and draw around the points."),
    look.region && view.style !== "apart" && button("", "Show all regions", () => view.showAll(), `${choices.region || "No region"} ✕`),
  ];
  view.notes.replaceChildren(...notes.filter(Boolean));
}
