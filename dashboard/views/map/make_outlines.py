"""Derives static/outlines.js from Natural Earth's country borders (public domain).

npm pack world-atlas@2.0.2
python -m dashboard.views.map.make_outlines world-atlas-2.0.2.tgz
"""

import json
import sys
import tarfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from solver.common import Floats

_STEPS_PER_DEGREE = 200
_PREAMBLE = f"""\
// Country outlines at 1:50 million. Made with Natural Earth (public domain), as packaged by
// Michael Bostock in world-atlas 2.0.2 (ISC licence). Written by make_outlines.py: do not edit.
// A ring is a list of steps from 0° N 0° E: north, east, north, east...
const OUTLINE_STEPS_PER_DEGREE = {_STEPS_PER_DEGREE};
const OUTLINES = """


def shores(topology: dict[str, Any]) -> Iterator[Floats]:
    """Each polygon's outer ring, as latitudes and longitudes. Holes are other countries."""
    scale, origin = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + origin for arc in topology["arcs"]]
    for country in topology["objects"]["countries"]["geometries"]:
        polygons = country["arcs"] if country["type"] == "MultiPolygon" else [country["arcs"]]
        for outer, *_ in polygons:
            parts = [arcs[arc] if arc >= 0 else arcs[~arc][::-1] for arc in outer]
            lon, lat = np.concatenate([part[1:] for part in parts]).T
            # Russia and Fiji run on past 180° instead of jumping across the map.
            lon = np.unwrap(lon, period=360)
            encircles_pole = abs(lon[-1] - lon[0]) > 180
            if not encircles_pole:
                yield np.column_stack([lat, lon])


def steps(ring: Floats) -> list[int]:
    moves = np.diff(np.round(ring * _STEPS_PER_DEGREE).astype(int), axis=0, prepend=0)
    return moves[moves.any(axis=1)].ravel().tolist()


def main(package: str) -> None:
    with tarfile.open(package) as archive:
        countries = archive.extractfile("package/countries-50m.json")
        assert countries is not None
        rings = [steps(ring) for ring in shores(json.load(countries))]
    script = f"{_PREAMBLE}{json.dumps(rings, separators=(',', ':'))};\n"
    (Path(__file__).parent / "static" / "outlines.js").write_bytes(script.encode())


if __name__ == "__main__":
    main(sys.argv[1])
