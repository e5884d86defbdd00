"""The map: a folium base, and the JavaScript in static/ that draws the plan on it."""

from dashboard.views.map.folium_map import Focus, base_map, colouring
from dashboard.views.map.parcels import area_parcels, base_parcels

__all__ = ["Focus", "area_parcels", "base_map", "base_parcels", "colouring"]
