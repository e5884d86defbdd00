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
  const [side, sharpness] = [18, 3];
  const canvas = element("canvas", "swatch");
  canvas.width = canvas.height = side * sharpness;
  const context = canvas.getContext("2d");
  context.scale(sharpness, sharpness);
  context.translate(side / 2, side / 2);
  draw(context);
  return canvas;
}

function markerSwatch(styles, theme) {
  return swatch((context) => drawMarker(context, 0, 0, 5.5, styles, theme.outline));
}

function numeral(value) {
  return value.toLocaleString("en", { maximumSignificantDigits: 12 });
}
