"""JSON records, JSON lines and GeoJSON.

GeoJSON is read here, not by GDAL, which would turn ids that look like dates into dates and fetch
a CRS that the file links to.
"""

import json
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from solver.common.errors import InputError
from solver.files.formats.grid import Grid, Row, Sheets, cell_text
from solver.files.limits import MAX_COLUMNS, require_cells, require_columns, require_rows
from solver.files.vocabulary import is_header

Record = dict[str, Any]

_WRAPPERS = ("properties", "attributes", "fields", "tags")
"""Keys under which GeoJSON, ArcGIS, Opendatasoft and OpenStreetMap keep a record's columns."""
_DEEPEST = 4
_NEXT_VALUE = re.compile(r"\S")


def json_sheets(text: str) -> Sheets:
    """Each list of records in the document is a sheet."""
    document = _parse(text)
    if isinstance(document, dict) and document.get("type") == "Feature":
        document = [document]
    sheets = {
        name: partial(_grid, records, _declared_crs(document))
        for name, records in _record_lists(_as_list(document), ())
    }
    if not sheets:
        raise InputError('The JSON holds no list of records, like [{"lat": 52.5, "lon": 13.4}].')
    return sheets


def _parse(text: str) -> Any:
    decoder, values, position = json.JSONDecoder(strict=False), [], 0
    try:
        while start := _NEXT_VALUE.search(text, position):
            value, position = decoder.raw_decode(text, start.start())
            values.append(value)
    except json.JSONDecodeError as error:
        raise InputError(
            f"The JSON is damaged or incomplete at line {error.lineno}, column {error.colno}: "
            f"{error.msg}."
        ) from error
    except (RecursionError, ValueError) as error:
        raise InputError("The JSON is nested too deeply, or holds an endless number.") from error
    return values[0] if len(values) == 1 else values


def _as_list(document: Any) -> Any:
    """Tables that are stored by column or by key, as pandas and R do, in the form of a list."""
    match document:
        case {"columns": [str(), *_] as header, "data": [list(), *_] as rows}:
            return [header, *rows]
        case dict() if len(document) > 1 and all(map(_is_flat, document.values())):
            parts = [dict(enumerate(v)) if isinstance(v, list) else v for v in document.values()]
            inner = list(dict.fromkeys(key for part in parts for key in part))
            require_rows(max(len(parts), len(inner)))
            require_columns(min(len(parts), len(inner)))
            require_cells(len(parts) * len(inner))
            cells = [[part.get(key) for key in inner] for part in parts]
            if any(map(is_header, list(document)[:MAX_COLUMNS])):
                return [list(document), *map(list, zip(*cells, strict=True))]
            keyed = zip(document, cells, strict=True)
            return [["key", *inner], *([key, *row] for key, row in keyed)]
    return document


def _is_flat(node: Any) -> bool:
    values = node.values() if isinstance(node, dict) else node
    return isinstance(node, dict | list) and not any(isinstance(v, dict | list) for v in values)


def _record_lists(node: Any, path: tuple[str, ...]) -> Iterator[tuple[str, list[Any]]]:
    if isinstance(node, list) and node and isinstance(node[0], dict | list):
        yield ".".join(path), node
    elif isinstance(node, dict) and isinstance(node.get("features"), list):
        yield ".".join(path), node["features"]
    elif isinstance(node, dict) and len(path) < _DEEPEST:
        for key, child in node.items():
            yield from _record_lists(child, (*path, key))


def _declared_crs(document: Any) -> str | None:
    match document:
        case {"crs": {"properties": {"name": str(name)}}}:
            return name
        case (
            {"crs": {"properties": {"code": code}}}
            | {"spatialReference": {"latestWkid": code}}
            | {"spatialReference": {"wkid": code}}
        ):
            return f"EPSG:{code}"
        case {"type": "FeatureCollection"} | [{"type": "Feature"}, *_]:
            return "EPSG:4326"
    return None


def _grid(items: list[Any], crs: str | None) -> Grid:
    require_rows(len(items))
    if all(isinstance(item, list) for item in items):
        rows = (Row(number, list(map(cell_text, item))) for number, item in enumerate(items, 1))
        return Grid(rows, "record")
    flat = [dict(_flatten(item)) if isinstance(item, dict) else {"value": item} for item in items]
    keys = list(dict.fromkeys(key for record in flat for key in record))
    require_columns(len(keys))
    if has_geometry := "geometry" in keys:
        keys.append(keys.pop(keys.index("geometry")))

    def rows_of_records() -> Iterator[Row]:
        yield Row(0, [key.strip() for key in keys])
        for number, record in enumerate(flat, start=1):
            yield Row(number, [cell_text(record.get(key)) for key in keys])

    return Grid(rows_of_records(), "record", headed=True, crs=crs, has_geometry=has_geometry)


def _flatten(record: Record, prefix: str = "", depth: int = 0) -> Iterator[tuple[str, Any]]:
    """Nested objects become columns like `location.lat`; geometries stay whole."""
    if {"type", "geometry", "properties"} <= record.keys() or record.get("type") == "Feature":
        properties = record.get("properties")
        own = dict(_flatten(properties, depth=depth + 1)) if isinstance(properties, dict) else {}
        if record.get("id") is not None and "id" not in map(str.lower, own):
            yield "id", record["id"]
        yield from (("original_geometry" if k == "geometry" else k, v) for k, v in own.items())
        yield "geometry", _geometry(record.get("geometry"))
        return
    for key, value in record.items():
        if key == "geometry" and not prefix:
            yield key, _geometry(value)
        elif isinstance(value, dict) and "coordinates" not in value and depth < _DEEPEST:
            yield from _flatten(value, prefix if key in _WRAPPERS else f"{prefix}{key}.", depth + 1)
        else:
            yield prefix + key, value


def _geometry(geometry: Any) -> Any:
    match geometry:
        case {"type": "Point", "coordinates": [x, y, *_]} | {"x": x, "y": y}:
            return f"POINT ({x} {y})"
        case {"rings": rings}:
            return {"type": "Polygon", "coordinates": rings}
    return geometry
