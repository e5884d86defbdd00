"""KML, GPX, GeoPackage and shapefiles, through geopandas; and GeoDataFrames themselves."""

from __future__ import annotations

import tempfile
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from solver.files.formats.grid import Grid, Row, Sheets, cell_text, opening
from solver.files.limits import MAX_ROWS, require_rows

if TYPE_CHECKING:
    from pandas import DataFrame

Files = Mapping[str, bytes]
"""A dataset's files by extension, the main one first."""

_KML_STYLING = ["altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon"]


def layer_sheets(files: Files) -> Sheets:
    import geopandas  # slow to import

    with _on_disk(files) as path:
        layers = list(geopandas.list_layers(path)["name"])
    if ".kml" in files:  # its folders are parts of one register, not alternatives
        return {"": partial(_folders_grid, files, layers)}
    return {
        layer if len(layers) > 1 else "": partial(_layer_grid, files, layer) for layer in layers
    }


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
    rows = [Row(number, cells) for number, cells in enumerate([header, *records])]
    return Grid(rows, unit, headed=True, crs=crs, has_geometry=geometry is not None)


def _geometry_texts(frame: DataFrame) -> Iterator[str]:
    """Points are spelled out here, since WKT writers drop the last digit."""
    for shape in frame.geometry:
        if shape is None or shape.is_empty:
            yield ""
        else:
            yield f"POINT ({shape.x} {shape.y})" if shape.geom_type == "Point" else shape.wkt


def _layer_grid(files: Files, layer: str) -> Grid:
    with _on_disk(files) as path:
        return frame_grid(_read(path, layer), "feature")


def _folders_grid(files: Files, folders: list[str]) -> Grid:
    import pandas

    with _on_disk(files) as path:
        frames = {folder: frame for folder in folders if len(frame := _read(path, folder))}
        if len(frames) > 1:
            frames = {folder: frame.assign(folder=folder) for folder, frame in frames.items()}
        if not frames:
            return Grid((), "feature")
        whole = pandas.concat(frames.values(), ignore_index=True)
        whole = whole.drop(columns=_KML_STYLING, errors="ignore")
        unused = [name for name in whole.columns if name != "geometry" and whole[name].isna().all()]
        return frame_grid(whole.drop(columns=unused), "feature")


def _read(path: Path, layer: str) -> DataFrame:
    import geopandas

    return geopandas.read_file(path, layer=layer, rows=MAX_ROWS + 1, on_invalid="ignore")


@contextmanager
def _on_disk(files: Files) -> Iterator[Path]:
    """GDAL gets a folder of our own and names of our own, never a path from the file."""
    with (
        tempfile.TemporaryDirectory() as folder,
        opening("map file"),
        warnings.catch_warnings(action="ignore"),
    ):
        paths = [Path(folder, f"layer{extension}") for extension in files]
        for path, data in zip(paths, files.values(), strict=True):
            path.write_bytes(data)
        yield paths[0]
