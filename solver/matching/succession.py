"""Who became whom: companies that were renamed or merged, and products that were renamed."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher

from solver.common.errors import InputError
from solver.common.wording import folded, listed
from solver.inputs.locks import Lock
from solver.inputs.shares import Shares
from solver.matching.record import PlanRecord

_LEGAL_FORMS = re.compile(
    r"\b(ab|ag|aps|as|bv|co|gmbh|inc|kg|lda|llc|ltd|nv|oy|plc|sa|sarl|sas|scarl|se|sl|spa|srl)\b"
)
_ALIKE = 0.75


@dataclass(frozen=True)
class Succession:
    """Today's name for each name that has gone; None where nothing has taken its place."""

    companies: Mapping[str, str | None] = field(default_factory=dict)
    products: Mapping[str, str | None] = field(default_factory=dict)

    def __post_init__(self) -> None:
        heirs = [heir for heir in self.products.values() if heir]
        if twice := sorted({heir for heir in heirs if heirs.count(heir) > 1}):
            raise InputError(f"Only one product can have become {listed(twice)}.")

    def __bool__(self) -> bool:
        return bool(self.companies or self.products)

    def company(self, name: str) -> str:
        return self.companies.get(name) or name

    def product(self, name: str) -> str:
        return self.products.get(name) or name

    def locks(self, locks: Iterable[Lock]) -> tuple[Lock, ...]:
        return tuple(
            Lock(one.point, self.company(one.company), one.product and self.product(one.product))
            for one in locks
        )

    def record(self, record: PlanRecord) -> PlanRecord:
        """In today's names, with a note on each that has changed."""
        named = (self.companies, record.coded[0]), (self.products, record.products)
        notes = [
            f"{name} is now {heir.removesuffix('.')}."
            for heirs, names in named
            for name in names
            if (heir := heirs.get(name))
        ]
        if not notes:
            return record
        return replace(
            record,
            products=tuple(map(self.product, record.products)),
            companies=tuple(tuple(map(self.company, row)) for row in record.companies),
            notes=(*record.notes, *notes),
        )


def likely_succession(
    companies: Iterable[str], products: Iterable[str], shares: Shares
) -> Succession:
    """A proposal for each of these names that the shares do not have. A product, unlike a company,
    can only have become one that is new."""
    products = tuple(products)
    has_new = not set(map(folded, shares.products)) <= set(map(folded, products))
    heirs = _likely(products, shares.products) if has_new else {}
    unique = {old: new if [*heirs.values()].count(new) == 1 else None for old, new in heirs.items()}
    return Succession(_likely(companies, shares.companies), unique)


def _likely(earlier: Iterable[str], today: Sequence[str]) -> dict[str, str | None]:
    """Only a new name is proposed: a company that was there before is a rival, however alike."""
    names = [name for name in dict.fromkeys(earlier) if name]
    then, now = set(map(folded, names)), set(map(folded, today))
    new = [name for name in today if folded(name) not in then]
    gone = [name for name in names if folded(name) not in now]
    return {name: _most_alike(name, new) for name in gone}


def _most_alike(name: str, others: Sequence[str]) -> str | None:
    scores = {other: _likeness(_words(name), _words(other)) for other in others}
    best = [other for other, score in scores.items() if score == max(_ALIKE, *scores.values())]
    return best[0] if len(best) == 1 else None


def _likeness(first: list[str], second: list[str]) -> float:
    """A name that holds the other, as after a merger, is alike whatever its length."""
    if not (first and second):
        return 0
    holds = set(first) <= set(second) or set(second) <= set(first)
    return holds + SequenceMatcher(None, " ".join(first), " ".join(second)).ratio()


def _words(name: str) -> list[str]:
    return re.findall(r"\w+", _LEGAL_FORMS.sub("", folded(name).replace(".", "")))
