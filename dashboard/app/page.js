// In a low window, the search settings would unfold behind the Solve button.
window.showSettings ??= ({ target }) => {
  const UNFOLDING_MS = 550;
  if (!target.open || !target.matches(".st-key-search-settings details")) return;
  setTimeout(() => target.scrollIntoView({ block: "nearest", behavior: "smooth" }), UNFOLDING_MS);
};
document.addEventListener("toggle", window.showSettings, { capture: true });
