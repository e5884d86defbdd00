"""OpenStreetMap's JSON, in which a site may be a way, and its corners are elements too."""

from typing import Any

from solver.common.wording import counted
from solver.files.formats.grid import opening

Element = dict[str, Any]
Elements = dict[tuple[str, int], Element]

_OUTLINE = ("lat", "lon", "nodes", "members", "center", "bounds")
_KINDS_OF_SITE = {"amenity", "shop"}
"""A corner with one of these tags is a site in its own right. A gate is not."""


def has_ways(document: Any) -> bool:
    elements = document.get("elements") if isinstance(document, dict) else None
    return isinstance(elements, list) and any(
        isinstance(element, dict) and element.get("type") in ("way", "relation")
        for element in elements
    )


@opening("OpenStreetMap file")
def sites(listed: list[Element]) -> tuple[list[Element], tuple[str, ...]]:
    """Each with a geometry, and a note on the elements that only outline them."""
    elements: Elements = {}
    for element in listed:  # a query may list one twice, with and without its tags
        elements.setdefault((element["type"], element["id"]), {}).update(element)
    parts = {key for element in elements.values() for key in _parts(element)}
    found = [
        {name: value for name, value in element.items() if name not in _OUTLINE}
        | {"geometry": _geometry(element, elements)}
        for key, element in elements.items()
        if key not in parts or _KINDS_OF_SITE & element.get("tags", {}).keys()
    ]
    left_out = len(elements) - len(found)
    note = f"Left out as only outlining an area: {counted(left_out, 'element')}."
    return found, (note,) if left_out else ()


def _parts(element: Element) -> list[tuple[str, int]]:
    members = [(member["type"], member["ref"]) for member in element.get("members", ())]
    return members + [("node", node) for node in element.get("nodes", ())]


def _geometry(element: Element, elements: Elements) -> str | None:
    import shapely

    members = [elements.get((m["type"], m["ref"]), {}) | m for m in element.get("members", ())]
    lines = [line for way in (element, *members) if len(line := _line(way, elements)) > 1]
    if lines:
        outline = shapely.MultiLineString(lines)
        return str((shapely.build_area(outline) or outline).wkt)
    spots = (spot for spot in (element, element.get("center", {}), *members) if "lat" in spot)
    return next((f"POINT ({spot['lon']} {spot['lat']})" for spot in spots), None)


def _line(way: Element, elements: Elements) -> list[tuple[float, float]]:
    corners = way.get("geometry") or [elements.get(("node", n)) for n in way.get("nodes", ())]
    return [(corner["lon"], corner["lat"]) for corner in corners] if all(corners) else []
