import gzip

import pytest

from solver import InputError, read_points
from solver.common.limits import MAX_FILE_BYTES, MAX_POINTS
from solver.files import Upload, limits
from tests.solver.files.register import as_workbook, upload, zipped


def plane(count):
    return "x,y\n" + "".join(f"{point},1\n" for point in range(count))


def test_the_limit_counts_points_and_not_titles():
    file = upload(f"Register\n{plane(MAX_POINTS + 1)}")
    with pytest.raises(InputError, match="There are 200,001 points; the limit is 200,000 points"):
        read_points(file)


@pytest.mark.parametrize(
    "file",
    [
        Upload("a.csv", plane(30).encode()),
        Upload("a.json", b"[" + b",".join([b'{"x": 1, "y": 2}'] * 30) + b"]"),
        as_workbook(Cover=[["Register"]], Data=[["x", "y"], *[[1, 2]] * 30]),
    ],
    ids=lambda file: file.name,
)
def test_far_too_many_rows_are_refused_while_reading(file, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 10)
    with pytest.raises(InputError, match="more rows than the limit of 200,000 points"):
        read_points(file)


def test_a_large_file_is_refused_by_its_size(tmp_path):
    with (path := tmp_path / "large.csv").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="201 MB; the limit is 200 MB"):
        read_points(path)


def test_the_unpacked_size_counts(monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 2**20)
    data = bytes(2**20 + 1)
    for file in zipped({"xl/workbook.xml": data}), Upload("a.gz", gzip.compress(data)):
        with pytest.raises(InputError, match="Unpacked, the file has"):
            read_points(file)
