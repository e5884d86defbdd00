// Lets tables on the page lead to the map, without a word to the server. A button with
// `data-region` zooms there, and shows its `data-product` and `data-company`.

function followLinks(page, view, frame) {
  const follow = ({ target }) => {
    const link = target.closest?.("button[data-region]");
    if (!link) return;
    const { region, product, company } = link.dataset;
    view.choose({ region, product, company, apart: false });
    view.zoomTo([...view.look.region]);
    frame.scrollIntoView({ block: "nearest", behavior: "smooth" });
  };
  page.addEventListener("click", follow);
  window.addEventListener("pagehide", ({ persisted }) => persisted || page.removeEventListener("click", follow));
}
