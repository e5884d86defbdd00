"""The map: a folium base, and the JavaScript in static/ that draws the points on it."""

from dashboard.views.map.folium_map import Focus, base_map, colouring

__all__ = ["Focus", "base_map", "colouring"]
