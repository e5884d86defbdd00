"""The folium map, in two parts: a base that lasts, and all that changes, sent as it does."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import folium
from folium.template import Template

from dashboard.views.map import assets
from dashboard.views.map.layers import page_layers
from dashboard.views.map.packing import packed
from dashboard.views.map.parcels import base_parcels
from dashboard.views.map.payloads import result_payload
from dashboard.views.memo import once
from solver import Points, Result


@dataclass(frozen=True)
class Focus:
    """Points to ring and zoom to. The map goes there once for each distinct value."""

    points: tuple[int, ...]
    request: int = 0


def base_map(
    points: Points, on_ready: str, first_urls: Sequence[str] = (), later_urls: Sequence[str] = ()
) -> folium.Map:
    """The points in grey, once their `base_parcels` are on the page. `on_ready` is a
    JavaScript function that is given the MapView. The addresses are those of `assets`."""
    base = folium.Map(
        tiles=None,
        crs="EPSG3857" if points.geographic else "Simple",
        minZoom=0 if points.geographic else -2,
        maxZoom=20,
        zoomSnap=0,
        wheelPxPerZoomLevel=30,
    )
    # Assigned, since folium's add_js_link would change every map in the process.
    base.default_js = [(url, url) for url in first_urls]
    base.default_css = []
    base.glyphicons_css = ""
    page = base.get_root()
    assert isinstance(page, folium.Figure)
    page.header.add_child(_Verbatim(f"<style>{assets.stylesheet()}</style>"))
    parcels = packed([parcel.name for parcel in base_parcels(points)])
    base.add_child(
        _Script(f"openMap({base.get_name()}, {parcels}, {packed(later_urls)}, {on_ready});")
    )
    return base


def colouring(
    result: Result | None,
    *,
    locked: Sequence[int] = (),
    differing: Sequence[int] = (),
    changed: Sequence[int] = (),
    selected: Sequence[int] = (),
    focus: Focus | None = None,
    company: str | None = None,
) -> folium.FeatureGroup:
    """A group with no features, only a script that draws the base map's points again.

    Replacing the points themselves would leak them, and a new base map would lose the view.
    """
    layers = list(page_layers(locked, differing, changed, focus.points if focus else (), selected))
    wishes = {"focus": focus and str(hash(focus)), "company": company}
    shown = "null" if result is None else once(result_payload, result)
    group = folium.FeatureGroup(control=False)
    group.add_child(_Script(f"showOnMap({shown}, {packed(layers)}, {packed(wishes)});"))
    return group


class _Verbatim(folium.Element):
    """Text that Jinja does not compile, which would take seconds for many points."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **kwargs: Any) -> str:
        return self.text


class _Script(folium.MacroElement):
    # streamlit-folium reads the macro, while folium itself calls `render`.
    _template = Template("{% macro script(this, kwargs) %}{{ this.code }}{% endmacro %}")

    def __init__(self, code: str) -> None:
        super().__init__()
        self.code = code

    def render(self, **kwargs: Any) -> None:  # type: ignore[override]
        page = self.get_root()
        assert isinstance(page, folium.Figure)
        page.script.add_child(_Verbatim(self.code), name=self.get_name())
