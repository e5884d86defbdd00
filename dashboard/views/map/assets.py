"""The files that the map needs in the browser. None comes from the internet."""

from functools import cache
from importlib.resources import files
from pathlib import Path

LEAFLET = Path(str(files("js_lib_leaflet"))) / "static" / "js_lib_leaflet"
STATIC = Path(__file__).parent / "static"

_SCRIPTS = (
    "unpack",
    "elements",
    "markers",
    "highlights",
    "place_names",
    "point_layer",
    "basemap",
    "plan",
    "tooltip",
    "pair_label",
    "panel",
    "map_view",
)


def script_files(geographic: bool) -> list[Path]:
    """In the order in which they must run."""
    names = (*_SCRIPTS, "outlines") if geographic else _SCRIPTS
    return [LEAFLET / "leaflet.js", *(STATIC / f"{name}.js" for name in names)]


@cache
def stylesheet() -> str:
    return "\n".join(
        path.read_text(encoding="utf-8") for path in (LEAFLET / "leaflet.css", STATIC / "map.css")
    )
