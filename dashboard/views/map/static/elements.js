// Builds the page's elements. Strings become text nodes, so users' names are never markup.

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children.filter(Boolean));
  return node;
}

function button(className, label, onClick, ...children) {
  const node = element("button", className, ...children);
  Object.assign(node, { type: "button", title: label, ariaLabel: label, onclick: onClick });
  return node;
}

function switchBox(label, checked, onChange, symbol) {
  const box = element("input");
  Object.assign(box, { type: "checkbox", checked, onchange: () => onChange(box.checked) });
  return element("label", "switch", box, symbol, element("span", "name", label));
}

// A small picture for the legend; `draw` gets a context whose origin is the centre.
function swatch(draw) {
  const context = sharpCanvas({ x: 18, y: 18 }, 3);
  context.translate(9, 9);
  draw(context);
  return Object.assign(context.canvas, { className: "swatch" });
}

// A key is a patch of area or a marker, as the map has them. No company at all is a faint one.
function drawKey(context, companies, { theme, areas }) {
  if (areas) {
    context.fillStyle = companies.length ? fillOf(context, companies) : theme.vacant;
    context.beginPath();
    context.roundRect(-8, -8, 16, 16, 3);
    context.fill();
    if (companies.length === 1 && !companies[0].texture) drawMarker(context, 0, 0, 3.8, companies, "#ffffffe0");
  } else if (companies.length) {
    drawMarker(context, 0, 0, 5.5, companies, theme.outline);
  } else {
    drawMarker(context, 0, 0, 3.5, [{ colour: theme.unassigned, shape: "circle" }], "transparent");
  }
}

function keySwatch(companies, look) {
  return swatch((context) => drawKey(context, companies, look));
}

// Keeps the canvas off the graphics card, which is slow at paths of many thousand corners.
function contextOf(canvas) {
  return canvas.getContext("2d", { willReadFrequently: true });
}

// A canvas that is sharp on any screen, and its context.
function sharpCanvas({ x, y }, sharpness) {
  const canvas = Object.assign(element("canvas"), { width: Math.round(x * sharpness), height: Math.round(y * sharpness) });
  const context = contextOf(canvas);
  context.scale(sharpness, sharpness);
  return context;
}

function counted(count, noun) {
  return `${numeral(count)} ${noun}${count === 1 ? "" : "s"}`;
}

function numeral(value) {
  return value.toLocaleString("en", { maximumSignificantDigits: 12 });
}
