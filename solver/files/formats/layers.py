"""GeoPackages and shapefiles, through GDAL; and GeoDataFrames themselves.

GDAL picks its driver by a file's contents, and some drivers read other files or fetch addresses.
So it gets a folder and names of our own, and only what no other driver can claim: a GeoPackage
under its driver's prefix, and a shapefile that begins with its signature.
"""

from __future__ import annotations

import tempfile
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from solver.common.errors import InputError
from solver.files.formats.grid import Grid, Sheets, cell_text, in_blocks, opening
from solver.files.formats.screening import require_self_contained, screen_database
from solver.files.limits import MAX_ROWS, require_rows

if TYPE_CHECKING:
    from pandas import DataFrame

SHAPEFILE = b"\x00\x00\x27\x0a"


def geopackage_sheets(data: bytes) -> Sheets:
    import pyogrio  # slow to import

    with _on_disk({".gpkg": data}) as path:
        notes = screen_database(path)
        layers = pyogrio.list_layers(f"GPKG:{path}")[:, 0].tolist()
        data = path.read_bytes()
    if notes and not layers:
        raise InputError(notes[0])
    return {
        layer if len(layers) > 1 else "": partial(_layer_grid, data, layer, notes)
        for layer in layers
    }


def shapefile_grid(parts: Mapping[str, bytes]) -> Grid:
    """`parts` are its files by extension, the .shp first."""
    if missing := [part for part in (".shp", ".shx", ".dbf") if part not in parts]:
        raise InputError(f"The shapefile lacks its {' and '.join(missing)} file.")
    if not parts[".shp"].startswith(SHAPEFILE):
        raise InputError("The .shp file is damaged, or not a shapefile.")
    require_self_contained(parts.get(".prj", b"").decode("latin-1"))
    with _on_disk(parts) as path:
        return frame_grid(_read(str(path)), "feature")


def frame_grid(frame: DataFrame, unit: str = "row") -> Grid:
    require_rows(len(frame))
    if any(frame.index.names):  # a named index is data, often the ids
        frame = frame.reset_index(allow_duplicates=True)
    geometry = getattr(frame, "active_geometry_name", None)
    attributes = frame if geometry is None else frame.drop(columns=geometry)
    header = [str(name).strip() for name in attributes.columns]
    values = attributes.astype(object).where(attributes.notna(), None).to_numpy().tolist()
    records = [list(map(cell_text, record)) for record in values]
    crs = None
    if geometry is not None:
        header.append("geometry")
        crs = frame.crs and frame.crs.to_string()
        for record, text in zip(records, _geometry_texts(frame), strict=True):
            record.append(text)
    rows = in_blocks(enumerate([header, *records]))
    return Grid(rows, unit, headed=True, crs=crs, has_geometry=geometry is not None)


def _geometry_texts(frame: DataFrame) -> Iterator[str]:
    """Points are spelled out here, since WKT writers drop the last digit."""
    for shape in frame.geometry:
        if shape is None or shape.is_empty:
            yield ""
        else:
            yield f"POINT ({shape.x} {shape.y})" if shape.geom_type == "Point" else shape.wkt


def _layer_grid(data: bytes, layer: str, notes: tuple[str, ...]) -> Grid:
    """The table's key is a column too, unless it is the usual count of the rows."""
    import pyogrio

    with _on_disk({".gpkg": data}) as path:
        key = pyogrio.read_info(f"GPKG:{path}", layer=layer)["fid_column"]
        frame = _read(f"GPKG:{path}", layer=layer, fid_as_index=True)
        counts_rows = key == "fid" and frame.index.tolist() == list(range(1, len(frame) + 1))
        if key and key not in frame and not counts_rows:
            frame[key] = frame.index
        return replace(frame_grid(frame.reset_index(drop=True), "feature"), notes=notes)


def _read(source: str, **options: object) -> DataFrame:
    import pyogrio

    return pyogrio.read_dataframe(source, max_features=MAX_ROWS + 1, on_invalid="fix", **options)


@contextmanager
def _on_disk(files: Mapping[str, bytes]) -> Iterator[Path]:
    with (
        tempfile.TemporaryDirectory() as folder,
        opening("map file"),
        warnings.catch_warnings(action="ignore"),
    ):
        paths = [Path(folder, f"layer{extension}") for extension in files]
        for path, data in zip(paths, files.values(), strict=True):
            path.write_bytes(data)
        yield paths[0]
