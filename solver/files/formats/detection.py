"""Which format a file has, judged by its contents: extensions are too often wrong."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path, PurePosixPath

from solver.common.errors import InputError
from solver.files.formats.archive import Archive, gunzip
from solver.files.formats.delimited import text_grid
from solver.files.formats.encoding import decode
from solver.files.formats.grid import Grid, Sheets
from solver.files.formats.layers import layer_sheets
from solver.files.formats.records import json_sheets
from solver.files.formats.workbook import workbook_sheets
from solver.files.source import Source, Upload, contents

_TABLES = ("csv", "tsv", "txt", "xlsx", "xlsm", "json", "jsonl", "geojson", "kml", "gpx", "gpkg")
UPLOAD_EXTENSIONS = (*_TABLES, "tab", "dat", "kmz", "zip", "gz")

_SHAPEFILE = b"\x00\x00\x27\x0a"
_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_REFUSALS = {
    b"\xd0\xcf\x11\xe0": "This is an old .xls workbook, or has a password. Save it as xlsx or CSV.",
    b"%PDF": "This is a PDF. Ask its publisher for the table as CSV or xlsx.",
    _SHAPEFILE: "A shapefile has several parts. Zip the .shp with its .shx, .dbf and .prj.",
}
_JSON = re.compile(r'\s*((```|//).*\s*)?(\{\s*["}/\']|\[\s*[\[{\]])')
_XML_START = re.compile(r"\s*(<\?.*?\?>|<!--.*?-->)", re.DOTALL)
_XML_ROOT = re.compile(r"\s*<(?:\w+:)?(kml|gpx|Document|Folder|html|table|!DOCTYPE)\b", re.I)


def open_sheets(source: Source) -> Sheets:
    data = contents(source)
    if data.startswith(_SHAPEFILE) and not isinstance(source, Upload):
        parts = {part: _beside(Path(source), part) for part in _SHAPEFILE_PARTS}
        return _shapefile_sheets({part: contents(path) for part, path in parts.items() if path})
    if data.startswith(b"\x1f\x8b"):
        data = gunzip(data)
    return _sheets(data)


def _sheets(data: bytes, in_archive: bool = False) -> Sheets:
    for start, refusal in _REFUSALS.items():
        if data.startswith(start):
            raise InputError(refusal)
    if data.startswith(b"SQLite format 3\0"):
        return layer_sheets({".gpkg": data})
    if not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _text_sheets(*decode(data))
    archive = Archive(data)
    if "xl/workbook.xml" in archive.names:
        return workbook_sheets(data)
    if in_archive or {"content.xml", "[Content_Types].xml"} & set(archive.names):
        raise InputError("This kind of document cannot be read. Save the table as xlsx or CSV.")
    return _archive_sheets(archive)


def _text_sheets(text: str, notes: tuple[str, ...]) -> Sheets:
    if _JSON.match(text):
        return json_sheets(text)
    body = 0
    while preamble := _XML_START.match(text, body):
        body = preamble.end()
    root = _XML_ROOT.match(text, body)
    if not root and not body:
        return {"": partial(text_grid, text, notes)}
    if not root or root[1].lower() in ("html", "table", "!doctype"):
        raise InputError(
            "This is a web page or XML, not a table. If it was downloaded, check the link; "
            "otherwise save it as CSV or xlsx."
        )
    # Without its declaration the text is UTF-8.
    return layer_sheets({".gpx" if root[1] == "gpx" else ".kml": text[body:].strip().encode()})


def _archive_sheets(archive: Archive) -> Sheets:
    """Members are opened only when asked for, so a stray one does no harm."""
    sheets: dict[str, Callable[[], Grid]] = {}
    for name in sorted(archive.names, key=lambda name: not name.lower().endswith(".shp")):
        if PurePosixPath(name).suffix[1:].lower() in ("shp", *_TABLES):
            sheets[name] = partial(_member_grid, archive, name)
    if not sheets:
        raise InputError("The zip file holds no shapefile and no table.")
    return sheets


def _member_grid(archive: Archive, name: str) -> Grid:
    if name.lower().endswith(".shp"):
        siblings = {other.lower(): other for other in archive.names}
        parts = {part: siblings.get(name[:-4].lower() + part) for part in _SHAPEFILE_PARTS}
        sheets = _shapefile_sheets({part: archive.read(own) for part, own in parts.items() if own})
    else:
        sheets = _sheets(archive.read(name), in_archive=True)
    if len(sheets) != 1:
        raise InputError(f"{name} has {len(sheets)} sheets or layers. Unpack it to choose one.")
    return next(iter(sheets.values()))()


def _shapefile_sheets(parts: dict[str, bytes]) -> Sheets:
    if missing := [part for part in (".shp", ".shx", ".dbf") if part not in parts]:
        raise InputError(f"The shapefile lacks its {' and '.join(missing)} file.")
    if not parts[".shp"].startswith(_SHAPEFILE):
        raise InputError("The .shp file is damaged, or not a shapefile.")
    return layer_sheets(parts)


def _beside(path: Path, extension: str) -> Path | None:
    spellings = path.with_suffix(extension), path.with_suffix(extension.upper())
    return next(filter(Path.is_file, spellings), None)
