import csv
from pathlib import Path

import pytest


def table(run):
    return list(csv.DictReader(run.stdout_bytes.decode("utf-8").splitlines()))


def test_the_reading_options_reach_the_reader(dispersa):
    lines = ["Nr;Breite;Länge;Kunden;Klasse", "01;50,5;8,25;7;A", "02;weit;8;1;A", "03;51;9;2;C"]
    Path("odd.csv").write_text("\n".join(lines), encoding="latin-1")
    command = (
        "inspect odd.csv --column id=1 --column Users=Kunden --column quality=Klasse "
        "--quality-label A=good --quality-label C=3"
    )

    refused, skipped = dispersa(command), dispersa(f"{command} --skip-bad-rows")

    assert (refused.exit_code, refused.stdout) == (2, "")
    assert "weit" in refused.stderr
    assert "weit" in skipped.stderr
    assert [(row["id"], row["users"], row["quality"]) for row in table(skipped)] == [
        ("01", "7", "good"),
        ("03", "2", "bad"),
    ]


def test_a_crs_turns_metres_into_degrees(dispersa):
    Path("utm.csv").write_text("x,y\n500000,5500000\n")

    (point,) = table(dispersa("inspect utm.csv --crs EPSG:25832"))

    assert float(point["lon"]) == pytest.approx(9)


@pytest.mark.parametrize(("distance", "sites"), [("100m", 2), ("120m", 1), ("0.12km", 1), (0.1, 2)])
def test_a_merging_distance_may_have_a_unit(dispersa, distance, sites):
    Path("near.csv").write_text("lat,lon\n50,8\n50.001,8\n")  # 111 m apart

    assert len(table(dispersa(f"inspect near.csv --merge-within {distance}"))) == sites


def test_a_pipe_gets_whole_names_whatever_the_terminal(dispersa):
    Path("names.csv").write_text("name,x,y\nŁódź 東京,1,2\n", encoding="utf-8")

    assert table(dispersa("inspect names.csv", charset="cp1252"))[0]["name"] == "Łódź 東京"
