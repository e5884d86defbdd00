"""How long reading takes, beside pandas splitting the same file and checking nothing.

python -m benchmarks.reading
"""

import io
import json
import time
from collections.abc import Callable
from dataclasses import replace
from statistics import median

import numpy as np
import pandas

from benchmarks.measuring import as_seconds, print_header, print_row
from solver import InputError, Points, read_points
from solver.common.limits import MAX_POINTS
from solver.files import Upload, points_csv

REPEATS = 3
TARGET_SECONDS = 5


def main() -> None:
    clean = points_csv(_register())
    lines = clean.splitlines(keepends=True)
    tenth = b"".join(lines[: 1 + MAX_POINTS // 10])
    table = pandas.read_csv(io.BytesIO(clean))
    untidy = _as_a_german_spreadsheet_saves_it(table)
    records = json.dumps(table.to_dict("records")).encode()
    too_long = clean + b"".join(lines[1:]) * 4

    print_header("File", "Rows", "Reading", "Target", "pandas", "Ratio")
    _row("Clean CSV", tenth, None, pandas.read_csv)
    _row("Clean CSV", clean, TARGET_SECONDS, pandas.read_csv)
    _row(
        "CSV with a title, Windows-1252, decimal commas and thousands marks",
        untidy,
        TARGET_SECONDS,
        lambda file: pandas.read_csv(
            file, sep=";", decimal=",", thousands=".", encoding="cp1252", skiprows=1
        ),
    )
    _row("JSON records", records, None, pandas.read_json)
    refusal = median(_seconds(lambda: _refuse(too_long)) for _ in range(REPEATS))
    print(f"\nA CSV of {5 * MAX_POINTS:,} rows is refused after {as_seconds(refusal)}.")


def _register() -> Points:
    """Synthetic points within a box about the size of Germany."""
    rng = np.random.default_rng(1)
    points = Points.at(
        rng.uniform((47, 6), (55, 15), (MAX_POINTS, 2)).round(6),
        geographic=True,
        users=rng.integers(100, 50_000, MAX_POINTS),
        quality=rng.integers(1, 4, MAX_POINTS),
    )
    ids = tuple(f"{row:06}" for row in range(MAX_POINTS))
    return replace(points, ids=ids, names=tuple(f"Wertstoffhof Süd {id}" for id in ids))


def _as_a_german_spreadsheet_saves_it(table: pandas.DataFrame) -> bytes:
    german = pandas.DataFrame(
        {
            "Nr.": table["id"],
            "Standort": table["name"],
            "Breitengrad": table["lat"],
            "Längengrad": table["lon"],
            "Einwohner": [f"{users:,}".replace(",", ".") for users in table["users"]],
            "Qualität": table["quality"].map(
                {"good": "gut", "mediocre": "mäßig", "bad": "schlecht"}
            ),
        }
    )
    return f"Sammelstellen\n{german.to_csv(sep=';', decimal=',', index=False)}".encode("cp1252")


def _row(
    title: str, data: bytes, target: float | None, peer: Callable[[io.BytesIO], object]
) -> None:
    """Medians. The two take turns, so that a change in the machine's load hits both."""

    def read() -> Points:
        return read_points(
            Upload(title, data)
        )  # an upload that was read before is not parsed again

    rows = len(read())
    pairs = [(_seconds(read), _seconds(lambda: peer(io.BytesIO(data)))) for _ in range(REPEATS)]
    ours, theirs = map(median, zip(*pairs, strict=True))
    goal = as_seconds(target) if target else ""
    print_row(
        title, f"{rows:,}", as_seconds(ours), goal, as_seconds(theirs), f"{ours / theirs:.0f}"
    )


def _refuse(data: bytes) -> None:
    try:
        read_points(Upload("too long", data))
    except InputError as error:
        if "limit" in str(error):
            return
    raise AssertionError("The file should have been refused for its length.")


def _seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


if __name__ == "__main__":
    main()
