"""The plan as GeoJSON, for a GIS."""

import json

from solver.files.export.summary import summary
from solver.model.result import Result

_PLANE = {"type": "name", "properties": {"name": 'LOCAL_CS["plane",UNIT["unknown",1]]'}}
"""Without this, a GIS would take a plane's x and y for degrees."""


def plan_geojson(result: Result) -> bytes:
    columns, geographic = result.columns(), result.problem.points.geographic
    east, north = ("lon", "lat") if geographic else ("x", "y")
    rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    collection = {
        "type": "FeatureCollection",
        **({} if geographic else {"crs": _PLANE}),
        "summary": summary(result),
        "features": [
            {
                "type": "Feature",
                "geometry": {"type": "Point", "coordinates": [row[east], row[north]]},
                "properties": row,
            }
            for row in rows
        ],
    }
    return json.dumps(collection, ensure_ascii=False).encode(errors="replace")
