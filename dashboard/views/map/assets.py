"""The files that the map needs in the browser. None comes from the internet."""

from functools import cache
from importlib.resources import files
from pathlib import Path

LEAFLET = Path(str(files("js_lib_leaflet"))) / "static" / "js_lib_leaflet"
STATIC = Path(__file__).parent / "static"

_SCRIPTS = (
    *("elements", "markers", "fills", "highlights", "place_names", "shapes", "sheet", "scene"),
    *("canvas_layer", "streets", "scale_bar", "lasso", "pair_label", "tooltip", "pointer"),
    *("plan", "on_show", "panel", "small_maps", "picture", "links", "map_view"),
)
FIRST_SCRIPTS = (LEAFLET / "leaflet.js", STATIC / "opening.js")
"""What folium's own script needs."""
LATER_SCRIPTS = tuple(STATIC / f"{name}.js" for name in _SCRIPTS)


@cache
def stylesheet() -> str:
    return "\n".join(
        path.read_text(encoding="utf-8") for path in (LEAFLET / "leaflet.css", STATIC / "map.css")
    )
