"""Columns that a rule could use. None is taken until the planner asks for it."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from solver.common.limits import MAX_REGIONS
from solver.common.wording import listed
from solver.files.cells.numbers import NOTHING, is_number, readings
from solver.files.points.quantities import NO_USERS_NOTE
from solver.files.points.scheme import answer
from solver.files.tables.table import Column
from solver.files.vocabulary import YEAR, Terms, meaning, mentions
from solver.matching.pairing import are_running_numbers

_USERS_ADVICE = "Users can come from"
_NO_USERS = ("id", "code", "record_id", "number_or_postcode", "phone", "year", "not_a_count")
_ITS_NAME_OR_CODE = meaning("name", "id", "code", "of_region")
_REGION = Terms((meaning("region"),), _ITS_NAME_OR_CODE)
_MUNICIPALITY = Terms((meaning("municipality"), meaning("town")), _ITS_NAME_OR_CODE)
_LIST = re.compile(r"[^\W\d]\W?[,;/|] ?\W?[^\W\d]|\d[,;/|] ?[^\W\d]")


@dataclass(frozen=True)
class Proposals:
    """The likeliest first."""

    amounts: list[Column]
    answers: list[Column]
    """Columns of yes and no."""
    lists: list[Column]
    """Those that name what each point takes."""
    regions: list[Column]
    municipalities: list[Column]

    def notes(self) -> Iterator[str]:
        if self.amounts:
            yield (
                f"{_named(self.amounts)} may hold amounts, which can be balanced in place of users "
                "(--amount PRODUCT=HEADER)."
            )
        if columns := self.lists or self.answers:
            flag = "--collects PRODUCT=HEADER" + ":WORD" * bool(self.lists)
            yield f"{_named(columns)} may say which products each point collects ({flag})."
        if self.regions:
            yield (
                f"{self.regions[0]} may hold regions, in each of which the shares can be kept "
                "(--column region=HEADER --rho FRACTION)."
            )
        if self.municipalities:
            yield (
                f"{self.municipalities[0]} may hold municipalities, each of which can go whole to "
                "one company (--merge-by HEADER)."
            )


def propose(columns: Collection[Column]) -> Proposals:
    """Among columns that have no field."""
    filled = [column for column in columns if column.sample]
    answers = list(filter(holds_answers, filled))
    named = [column for column in filled if mentions(column.title, "accepted")]
    return Proposals(
        amounts=[
            column
            for column in filled
            if mentions(column.title, "tonnes", "kg", "amount") and holds_amounts(column)
        ],
        answers=[c for c in answers if c in named] or (answers if len(answers) > 2 else []),
        lists=[c for c in named if c not in answers and any(map(_LIST.search, c.sample))],
        regions=[c for c in _groups(filled, _REGION) if len(set(c.cells)) <= MAX_REGIONS],
        municipalities=_groups(filled, _MUNICIPALITY),
    )


def holds_answers(column: Column) -> bool:
    cells = set(column.sample)
    plain = len(cells) <= 6 and all(len(cell) < 12 and readings(cell) <= {0, 1} for cell in cells)
    said = set(map(answer, cells)) if plain else set()
    return True in said and None not in said


def holds_amounts(column: Column) -> bool:
    figures = column.mostly(lambda cell: cell in NOTHING or is_number(cell))
    return figures and any(readings(cell) - {0, 1} for cell in column.sample)


def _groups(columns: Sequence[Column], terms: Terms) -> list[Column]:
    """Those whose header fits, and that put the rows in several groups. Names come before codes."""
    fitting = [
        (fit.tier, column.mostly(is_number), column.number, column)
        for column in columns
        if (fit := terms.fit(column.title)) and 1 < len(set(column.cells)) < len(column.cells)
    ]
    return [column for *_, column in sorted(fitting)]


def users_advice(columns: Collection[Column]) -> str:
    """For points without users."""
    likely = [column for column in columns if _could_be_users(column)]
    own = f"a column such as {_named(likely)} (--column users=HEADER), from " if likely else ""
    return (
        f"{_USERS_ADVICE} {own}a table of inhabitants by place (--population FILE), or from a "
        "table that shares a code with this one (--join FILE --on HEADER)."
    )


def is_users_advice(note: str) -> bool:
    return note == NO_USERS_NOTE or note.startswith(_USERS_ADVICE)


def _could_be_users(column: Column) -> bool:
    """Whole numbers of many sizes, under a header that says nothing against it."""
    counts = [cell for cell in column.sample if re.fullmatch(r"[1-9]\d*([ .,']\d{3})*|0", cell)]
    if 10 * len(counts) <= 9 * len(column.sample) or mentions(column.title, *_NO_USERS):
        return False
    lengths = set(map(len, counts))
    varied = len(lengths) > 1 and 3 <= max(lengths) < 11 and 2 * len(set(counts)) > len(counts)
    return varied and not (are_running_numbers(column.cells) or column.mostly(YEAR.fullmatch))


def _named(columns: Sequence[Column]) -> str:
    return listed(list(map(str, columns)), most=8)
