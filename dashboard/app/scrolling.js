// See scrolling.py. Streamlit runs this again whenever the plan's page comes back.

if (!window.showMap) {
  const UNFOLDING_MS = 550;
  const main = () => document.querySelector("[data-testid=stMain]");

  window.showMap = () => main().scrollTo({ top: 0 });

  // Part of the map stays in sight, since several panels mark points on it.
  const showPanel = ({ target, key }) => {
    const tab = target.closest(".st-key-panels [role=tab]");
    if (!tab || key === "Tab") return;
    main().scrollBy({ top: Math.max(0, tab.getBoundingClientRect().top - 0.4 * innerHeight) });
  };
  for (const type of ["click", "keyup"]) document.addEventListener(type, showPanel, { capture: true });

  // In a low window, the search settings would unfold behind the Solve button.
  const showSettings = ({ target }) => {
    if (!target.open || !target.matches(".st-key-search-settings details")) return;
    setTimeout(() => target.scrollIntoView({ block: "nearest", behavior: "smooth" }), UNFOLDING_MS);
  };
  document.addEventListener("toggle", showSettings, { capture: true });
}
