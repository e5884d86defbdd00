"""The rules of a national scheme that the planner has ticked for an upload, and their columns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from solver.files import Proposals

Rule = Literal["amounts", "collects", "region", "municipality"]
Slot = tuple[Rule | Literal["word"], str]
"""What a column or a word is chosen for, and the product if there is one."""


class SchemeColumns(NamedTuple):
    amounts: dict[str, str]
    collects: dict[str, str | tuple[str, str]]
    region: str | None
    municipality: str | None


@dataclass(frozen=True)
class SchemeDraft:
    products: tuple[str, ...] = ()
    rules: frozenset[Rule] = frozenset()
    chosen: Mapping[Slot, str | None] = field(default_factory=dict)
    """These override what is proposed."""

    def slots(self, proposals: Proposals) -> dict[Slot, str | None]:
        """Of every rule, ticked or not."""
        proposed: dict[Slot, str | None] = {
            ("region", ""): next((column.header for column in proposals.regions), None),
            ("municipality", ""): next((c.header for c in proposals.municipalities), None),
        }
        for product, header in proposals.amounts_of(self.products).items():
            proposed["amounts", product] = header
        for product, (header, word) in proposals.collects_of(self.products).items():
            proposed["collects", product], proposed["word", product] = header, word
        return proposed | dict(self.chosen)

    def resolved(self, proposals: Proposals) -> SchemeColumns:
        slots = self.slots(proposals) if self.rules else {}

        def column(rule: Rule, product: str = "") -> str | None:
            return slots.get((rule, product)) if rule in self.rules else None

        return SchemeColumns(
            amounts={p: header for p in self.products if (header := column("amounts", p))},
            collects={
                product: (header, word) if (word := slots.get(("word", product))) else header
                for product in self.products
                if (header := column("collects", product))
            },
            region=column("region"),
            municipality=column("municipality"),
        )

    def ticked(self, rule: Rule, on: bool) -> SchemeDraft:
        return replace(self, rules=self.rules | {rule} if on else self.rules - {rule})

    def choosing(self, slot: Slot, choice: str | None) -> SchemeDraft:
        return replace(self, chosen={**self.chosen, slot: choice})
