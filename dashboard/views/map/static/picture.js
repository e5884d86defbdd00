// Saves what the map shows as a PNG, with its title and legend. Street tiles are left out.

const PICTURE_SIDE = 900;
const PICTURE_MARGIN = 20;
const TITLE_HEIGHT = 54;
const KEY_HEIGHT = 24;
const KEY_WIDTH = 300;

function savePicture(view) {
  const link = element("a");
  link.download = "dispersa-map.png";
  link.href = drawPicture(view).toDataURL();
  link.click();
}

function drawPicture(view) {
  const { theme, plan, isolated } = view;
  const apart = view.style === "apart";
  const seen = view.fitted || apart ? view.worldExtent() : view.worldInView();
  const span = seen.getSize();
  const fit = (length) => Math.round(PICTURE_SIDE * Math.max(0.6, length / Math.max(span.x, span.y)));
  const size = apart ? L.point(1.4 * PICTURE_SIDE, PICTURE_SIDE) : L.point(fit(span.x), fit(span.y));
  const keys = apart ? [] : pictureKeys(view);
  const keysByColumn = Math.floor(size.y / KEY_HEIGHT);
  const legendWidth = KEY_WIDTH * Math.ceil(keys.length / keysByColumn);
  const whole = size.add([legendWidth + 2 * PICTURE_MARGIN, TITLE_HEIGHT + 2 * PICTURE_MARGIN]);

  const context = sharpCanvas(whole, 2);
  Object.assign(context, { fillStyle: theme.paper, textBaseline: "middle" }).fillRect(0, 0, whole.x, whole.y);
  const write = (text, x, y, { room, colour = theme.ink, font = "14px", align = "left" }) => {
    Object.assign(context, { font: `${font} ${theme.typeface}`, fillStyle: colour, textAlign: align });
    context.fillText(shortened(context, text, room), x, y);
  };
  const writeKey = ({ draw, name, count }, x, y, width) => {
    context.save();
    context.translate(x + 9, y);
    draw(context);
    context.restore();
    write(name, x + 24, y, { room: width - 72 });
    if (count !== undefined) write(numeral(count), x + width, y, { room: 60, colour: theme.muted, align: "right" });
  };

  context.translate(PICTURE_MARGIN, TITLE_HEIGHT);
  const title = [plan?.title ?? "Collection points", !apart && isolated?.name, !apart && view.choices.region];
  write(title.filter(Boolean).join(" · "), 0, -30, { room: whole.x - 280, font: "600 20px" });
  write(view.result?.warning ?? "", whole.x - 2 * PICTURE_MARGIN, -30, { room: 230, colour: theme.alarm, font: "600 15px", align: "right" });
  const credit = view.points.geographic ? "Made with Dispersa. Outlines: Natural Earth." : "Made with Dispersa.";
  write(credit, 0, size.y + PICTURE_MARGIN, { room: size.x, colour: theme.muted, font: "11px" });

  if (apart) {
    const { columns, size: tile } = tiling(plan.companies.length, seen, size);
    const maps = companyMaps(view, tile);
    plan.companies.forEach((company, place) => {
      const x = (place % columns) * (tile.x + TILE_GAP);
      const y = Math.floor(place / columns) * (tile.y + CAPTION_HEIGHT + TILE_GAP);
      writeKey(companyKey(view, company), x, y + CAPTION_HEIGHT / 2, tile.x - 4);
      context.drawImage(maps[place], x, y + CAPTION_HEIGHT, tile.x, tile.y);
    });
  } else {
    context.drawImage(mapPicture(view, seen, size), 0, 0, size.x, size.y);
    keys.forEach((key, place) => {
      const x = size.x + PICTURE_MARGIN + KEY_WIDTH * Math.floor(place / keysByColumn);
      writeKey(key, x, KEY_HEIGHT * ((place % keysByColumn) + 0.5), KEY_WIDTH - PICTURE_MARGIN);
    });
  }
  return context.canvas;
}

function mapPicture(view, seen, size) {
  const context = sharpCanvas(size, 2);
  const sheet = Sheet.fitting(context, view.world, seen, size, view.fitted ? 16 : 0);
  const scene = new Scene(sheet, { ...view.look, overStreets: false });
  scene.paint(pictureLayers(view));
  drawPlaceNames(scene, view.points, pictureLayers(view), sheet.bounds);

  const { width, label } = scaleOf(view.map, view.points.planeUnit);
  Object.assign(context, { fillStyle: view.theme.ink, font: `11px ${view.theme.typeface}`, textBaseline: "bottom" });
  context.fillRect(12, size.y - 12, (width * sheet.scale) / 2 ** view.map.getZoom(), 1.5);
  context.fillText(label, 12, size.y - 14);
  return context.canvas;
}

// Only what the legend can explain.
function pictureLayers(view) {
  return view.shownLayers().filter((layer) => layer.label);
}

function pictureKeys(view) {
  const { plan, isolated, look } = view;
  const others = !plan || isolated ? [] : plan.otherKeys();
  return [
    ...(isolated ? [isolated] : (plan?.companies ?? [])).map((company) => companyKey(view, company)),
    ...others.map((key) => ({ ...key, draw: (context) => drawKey(context, key.companies, look) })),
    ...pictureLayers(view).map((layer) => ({
      name: [layer.label, layer.distance].filter(Boolean).join(": "),
      draw: (context) => drawSample(context, layer, look),
    })),
  ];
}

function companyKey({ plan, look }, company) {
  return { name: company.name, count: plan.pointCount(company), draw: (context) => drawKey(context, [company], look) };
}

// A name that is too long loses its middle, as similar names tend to differ at the end.
function shortened(context, text, room) {
  let shown = text;
  for (let kept = text.length >> 1; kept > 1 && context.measureText(shown).width > room; kept--) {
    shown = `${text.slice(0, kept)}…${text.slice(-kept)}`;
  }
  return shown;
}
