"""Seeded properties: an export loses nothing, and damage yields only InputError."""

import contextlib
import random
from dataclasses import astuple

import numpy as np
import pytest

from solver import (
    InputError,
    Plan,
    Points,
    Problem,
    Result,
    Shares,
    evaluate,
    read_locks,
    read_plan,
    read_points,
    read_shares,
)
from solver.files import PLAN_FORMATS, Upload, points_csv, preview_points, shares_csv
from tests.solver.files.register import HEADER, ROWS, as_workbook, zipped
from tests.solver.files.test_forms import TEXTS
from tests.solver.files.test_map_files import NODES, OUTLINED, YARD, overpass
from tests.solver.files.test_shares import FORMS

AWKWARD = [
    *("007", "1e5", "1.234", "2024-01-31", "NA", "null", "true", "-", "#1", "* x", "id", "lat"),
    *("=1+1", "'=1", "+49 89", "-5", "@x", '="7"', "<b>x</b>", "{{7*7}}", "![a](b)", "<r></r>"),
    *("Total", "Source: us", "a,b", "a;b;c", 'say "hi"', "two\nlines", "---", "%", "company"),
]
SEEDS = range(40)


def text(rng):
    letters = "".join(rng.choices("aZ09 ,;\t\"'=-äñ東😀\n", k=rng.randint(1, 6))).strip()
    return letters if letters and rng.random() < 0.5 else rng.choice(AWKWARD)


def distinct_texts(rng, most):
    return tuple(dict.fromkeys(text(rng) for _ in range(rng.randint(1, most))))


def random_points(rng):
    ids = distinct_texts(rng, 5)

    def angle():
        return rng.choice([rng.uniform(-90, 90), rng.randint(1, 3)])

    def optional_texts():
        return tuple(rng.choice(["", text(rng)]) for _ in ids)

    headers = rng.sample(["remark", "Öffnung", "=h", "a;b"], rng.randint(0, 2))
    return Points(
        coords=np.array([(angle(), angle()) for _ in ids]),
        geographic=rng.random() < 0.5,
        users=[rng.choice([0, 1.234, rng.randrange(10**9), rng.uniform(0, 1e6)]) for _ in ids],
        quality=rng.choice([None, [rng.randint(1, 3) for _ in ids]]),
        ids=ids,
        names=optional_texts(),
        extra={header: optional_texts() for header in headers},
    )


def random_result(rng):
    points, companies, products = random_points(rng), *(distinct_texts(rng, 3) for _ in "cp")
    fractions = np.full((len(products), len(companies)), 1 / len(companies))
    problem = Problem(points, Shares(companies, products, fractions), tau=1, beta=1)
    plan = Plan([[rng.randrange(len(companies)) for _ in products] for _ in points.ids])
    return Result(problem, evaluate(problem, plan))


def assert_same_points(read, written, tolerance=0.0):
    assert (read.ids, read.names) == (written.ids, written.names)
    assert read.geographic == written.geographic
    np.testing.assert_allclose(read.coords, written.coords, rtol=tolerance)
    np.testing.assert_allclose(read.users, written.users, rtol=tolerance)
    np.testing.assert_array_equal(read.quality, written.quality)
    assert written.extra.items() <= read.extra.items()


@pytest.mark.parametrize("extension", PLAN_FORMATS)
@pytest.mark.parametrize("seed", SEEDS)
def test_an_exported_plan_reads_back(extension, seed):
    result = random_result(random.Random(seed))
    file, shares = Upload("plan", PLAN_FORMATS[extension](result)), result.problem.shares
    sixteen_digits = 1e-15 if extension == ".xlsx" else 0
    assert_same_points(read_points(file), result.problem.points, sixteen_digits)
    record = read_plan(file)
    assert not any("sheet" in note for note in record.notes)
    assert (record.ids, record.products) == (result.problem.points.ids, shares.products)
    names = [tuple(shares.companies[k] for k in row) for row in result.plan.companies]
    assert list(record.companies) == names
    rows = zip(record.ids, names, strict=True)
    cells = [(i, *pair) for i, row in rows for pair in zip(row, shares.products, strict=True)]
    assert [astuple(lock) for lock in read_locks(file)] == cells


@pytest.mark.parametrize("seed", SEEDS)
def test_exported_points_read_back(seed):
    points = random_points(random.Random(seed))
    assert_same_points(read_points(Upload("points", points_csv(points))), points)


@pytest.mark.parametrize("seed", SEEDS)
def test_exported_shares_read_back(seed):
    companies = distinct_texts(random.Random(seed), 5)
    fractions = np.random.default_rng(seed).dirichlet(np.ones(len(companies)), size=2)
    read = read_shares(Upload("shares", shares_csv(Shares(companies, ("1", "cold"), fractions))))
    assert (read.companies, read.products) == (tuple(companies), ("1", "cold"))
    np.testing.assert_allclose(read.fractions, fractions, rtol=1e-13)


def damaged(data, rng):
    splinters = [b"", b'"', b",", b";", b"\n", b"\r", b"\0", b"\xff", b"-", b"1e999", b"[", b"{}"]
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(data) + 1)
        end = rng.choice([start, start + 1, start + 1, start + rng.randrange(40), len(data)])
        patch = rng.choice([*splinters, rng.randbytes(3), data[rng.randrange(start + 1) : start]])
        data = data[:start] + patch + data[end:]
    return data


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(4))
def test_damage_yields_only_our_own_error(seed):
    rng = random.Random(seed)
    texts = [*TEXTS.values(), *FORMS.values(), "id,company,product\nP1,A,cold\nP2,B,"]
    kml = b"<kml><Placemark><Point><coordinates>-6.1,53.4</coordinates></Point></Placemark></kml>"
    texts.append(overpass(YARD | OUTLINED, *NODES))
    others = [kml, as_workbook(A=[HEADER, *ROWS]).data, zipped({"a.csv": texts[0]}).data]
    readings = 0
    for data in [*map(str.encode, texts), *others]:
        file = Upload("damaged", damaged(data, rng))
        for read in (read_points, preview_points, read_shares, read_plan, read_locks):
            with contextlib.suppress(InputError):
                read(file)
                readings += 1
    assert readings, "the damage should leave some files readable, or it tests only the first check"


def test_names_that_all_hold_a_semicolon_do_not_make_it_the_separator():
    shares = Shares((";ñ", ";"), ("p",), [[0.4, 0.6]])
    assert read_shares(Upload("shares", shares_csv(shares))).companies == shares.companies
