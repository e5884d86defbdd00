// Describes the point under the pointer, and reports a click on it.

const HOVER_REACH = 9;

class Pointer {
  constructor(view) {
    this.view = view;
    view.map.on("mousemove", (event) => this.hover(event));
    view.map.on("mouseout movestart", () => this.hideCard());
    view.map.on("click", (event) => this.click(event));
  }

  // Those of a marker, or else the one of an area.
  pointsAt(pixel) {
    const { scene, lassoing, map } = this.view;
    if (!scene || lassoing || map.dragging.moving()) return [];
    const { sheet, areas, radius } = scene;
    const inArea = areas?.at(sheet.toWorld(pixel));
    const near = sheet.pointsAt(pixel, areas ? radius : Math.max(HOVER_REACH, 1.5 * radius));
    return inArea === undefined || near.includes(inArea) ? near : [inArea];
  }

  hover({ layerPoint, containerPoint }) {
    const { map } = this.view;
    const here = this.pointsAt(layerPoint);
    map.getContainer().classList.toggle("over-point", here.length > 0);
    this.hideCard();
    if (!here.length) return;
    this.card = describePoint(this.view, here.includes(this.clicked) ? this.clicked : here[0], here.length - 1);
    map.getContainer().append(this.card);
    placeCard(this.card, containerPoint, map.getSize());
  }

  hideCard() {
    this.card?.remove();
  }

  // Clicking again where several points share a position goes on to the next of them.
  click(event) {
    const here = this.pointsAt(event.layerPoint);
    if (!here.length) return;
    this.clicked = here[(here.indexOf(this.clicked) + 1) % here.length];
    this.hover(event);
    this.view.onPointClick(this.clicked);
  }
}
