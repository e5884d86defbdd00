"""What a map file could make GDAL or PROJ read besides itself is found before they see it."""

import re
import sqlite3
from contextlib import closing
from pathlib import Path

from solver.common.errors import InputError
from solver.common.wording import listed
from solver.files.errors import quoted

_REFERENCE = re.compile(r'\{|(grids|init|file|model)\s*[=\[(]|_GRIDS"', re.IGNORECASE)
"""How a CRS names a file, as WKT or a PROJ string. As JSON it could disguise that."""
_PROJ_DATA = re.compile(
    r'(grids=|_GRIDS",")(@?(null|[\w-]+\.(gsb|gtx|tif)),?)+(?=["\s]|$)|init=epsg:\d+', re.IGNORECASE
)
_PATH = re.compile(r"\S[/\\]|[/\\]\S")
_MOST_STEPS = 20_000_000
"""Of SQLite's machine, for one view. A join of the most points takes a few million."""


def require_self_contained(crs: str | None) -> None:
    """It may name PROJ's own data, and no other file."""
    if not crs or not _REFERENCE.search(crs):
        return
    if _PATH.search(crs) or _REFERENCE.search(_PROJ_DATA.sub("", crs)):
        raise InputError(
            "The file's CRS refers to another file, which is never opened. "
            "Save it with a CRS that has an EPSG code."
        )


def screen_database(path: Path) -> tuple[str, ...]:
    """Removes the tables and views that plain SQLite cannot read to their end, with a note.

    Plain SQLite has no function or kind of table that reaches outside the database. GDAL adds some.
    """
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.text_factory = lambda text: text.decode(errors="replace")
        database.set_progress_handler(lambda: True, _MOST_STEPS)
        listing = "SELECT name FROM sqlite_master WHERE lower(type) NOT IN ('index', 'trigger')"
        names = [name for (name,) in database.execute(listing).fetchall()]
        unread = [name for name in names if not _is_readable(database, name)]
        for system in database.execute("SELECT * FROM gpkg_spatial_ref_sys"):
            for value in system:
                require_self_contained(str(value))
        database.execute("PRAGMA writable_schema = ON")
        removal = "DELETE FROM sqlite_master WHERE ? IN (name, tbl_name)"
        database.executemany(removal, [(name,) for name in unread])
    layers = [quoted(name) for name in unread if not name.startswith("rtree_")]
    note = f"Left out, since they need more than the file holds or never end: {listed(layers)}."
    return (note,) if layers else ()


def _is_readable(database: sqlite3.Connection, name: str) -> bool:
    table = '"' + name.replace('"', '""') + '"'
    try:
        database.execute(f"SELECT * FROM {table} LIMIT 1").fetchall()
        database.execute(f"SELECT count(*) FROM {table}").fetchall()
    except sqlite3.Error:
        return False
    return True
