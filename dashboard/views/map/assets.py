"""The files that the map needs in the browser. None comes from the internet."""

from functools import cache
from importlib.resources import files
from pathlib import Path

LEAFLET = Path(str(files("js_lib_leaflet"))) / "static" / "js_lib_leaflet"
STATIC = Path(__file__).parent / "static"

_SCRIPTS = (
    *("unpack", "elements"),
    *("markers", "fills", "highlights", "place_names", "shapes", "sheet", "scene"),
    *("canvas_layer", "streets", "scale_bar", "lasso", "pair_label", "tooltip"),
    *("plan", "panel", "small_maps", "picture", "links", "map_view"),
)
SCRIPTS = (LEAFLET / "leaflet.js", *(STATIC / f"{name}.js" for name in _SCRIPTS))
"""In the order in which they must run."""


@cache
def stylesheet() -> str:
    return "\n".join(
        path.read_text(encoding="utf-8") for path in (LEAFLET / "leaflet.css", STATIC / "map.css")
    )
