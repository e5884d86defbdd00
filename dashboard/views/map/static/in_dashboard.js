// Connects the map to the Streamlit page around its frame.

function joinDashboard(view, offersLasso) {
  const { Streamlit } = window;
  // streamlit-folium's own click report waits 250 ms and cannot tell a second click from the first.
  const report = (gesture, points) => Streamlit.setComponentValue({ gesture, points, time: Date.now() });
  view.onPointClick = (point) => report("click", [point]);
  if (offersLasso) new Lasso(view, (points) => report("lasso", points));
  if (view.points.geographic) view.streets = new Streets(view);
  followLinks(parent.document, view, frameElement);
  borrowTypeface(view);
  followTheme(view);
  Streamlit.events.addEventListener(Streamlit.RENDER_EVENT, () => {
    dropOldThemes();
    followTheme(view);
  });
  keepViewInTab(view);
  frameElement.toggleAttribute("data-ready", true);
}

// The page has loaded its font already, but a frame does not inherit it.
function borrowTypeface(view) {
  const family = "Source Sans";
  for (const sheet of parent.document.styleSheets) {
    if (!sheet.href?.startsWith(location.origin)) continue;
    const face = [...sheet.cssRules].find(({ style }) => style?.src && style.fontFamily.includes(family));
    if (!face) continue;
    const file = new URL(face.style.src.match(/url\("(.*?)"\)/)[1], sheet.href);
    const font = new FontFace(family, `url("${file}")`, { weight: face.style.fontWeight });
    document.fonts.add(font);
    view.root.style.setProperty("--typeface", `"${family}", sans-serif`);
    view.root.style.fontSize = "14px";
    font.load().then(() => view.refresh());
    return;
  }
}

// Streamlit adds a style sheet with the page's colours on every render, and removes none.
function dropOldThemes() {
  const themes = [...document.querySelectorAll("style")].filter((style) => style.textContent.includes("--primary-color:"));
  for (const old of themes.slice(0, -1)) old.remove();
}

function followTheme(view) {
  const [red, green, blue] = getComputedStyle(document.body).backgroundColor.match(/[\d.]+/g).map(Number);
  const theme = red + green + blue < 384 ? "dark" : "light";
  if (view.root.dataset.theme === theme) return;
  view.root.dataset.theme = theme;
  view.refresh();
}

// Editing users or quality makes a new frame of the same places, and so does a reload.
function keepViewInTab(view) {
  const { map, points } = view;
  let storage;
  try {
    storage = window.sessionStorage;
  } catch {
    return; // The browser is set to refuse storage.
  }
  const kept = JSON.parse(storage.getItem("dispersa-map"));
  if (kept?.places === points.places) {
    view.choose(kept.choices);
    if (!kept.fitted) map.setView(kept.centre, kept.zoom, { animate: false });
  }
  window.addEventListener("pagehide", () => {
    const { choices, fitted } = view;
    const state = { places: points.places, centre: map.getCenter(), zoom: map.getZoom(), choices, fitted };
    storage.setItem("dispersa-map", JSON.stringify(state));
  });
}
