"""Recognising today's points and names in another file, where they may be written differently."""

import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence

import numpy as np
from scipy.spatial import KDTree

from solver.model.arrays import Floats, Ints

UNPAIRED = -1

Keys = tuple[Iterable[Hashable], Iterable[Hashable]]
"""A key for each of ours, and one for each of theirs."""

_DEGREES_APART = 1e-5
"""About a metre: what rounding to five decimals may do to a position."""
_EXTENT_APART = 1e-6


def folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())


def pair_names(ours: Sequence[str], theirs: Sequence[str]) -> Ints:
    """Equal names pair first, then those that differ only in letter case or spacing."""
    return _pair_off(len(ours), [(ours, theirs), (map(folded, ours), map(folded, theirs))])


def pair_ids(ours: Sequence[str], theirs: Sequence[str]) -> Ints:
    """Equal ids pair first, then numbers whose leading zeros a spreadsheet has dropped."""
    if ours == theirs:
        return np.arange(len(ours))
    return _pair_off(len(ours), [(ours, theirs), (map(_unpadded, ours), map(_unpadded, theirs))])


def pair_positions(ours: Floats, theirs: Floats, geographic: bool, traits: list[Keys]) -> Ints:
    """Equal positions pair first, then those apart by rounding.

    Of several at one position, those pair first that agree in all traits, then in any one.
    """
    positions, their_spots = np.unique(theirs, axis=0, return_inverse=True)
    reach = _DEGREES_APART if geographic else _EXTENT_APART * np.ptp(ours, axis=0).max()
    apart, nearest = KDTree(positions).query(ours, p=np.inf)

    def rounds() -> Iterator[Keys]:
        for close in (apart == 0, apart <= reach):
            spots = np.where(close, nearest, UNPAIRED).tolist(), their_spots.tolist()
            for chosen in (traits, *([trait] for trait in traits), []):
                our_columns, their_columns = zip(spots, *chosen, strict=True)
                yield zip(*our_columns, strict=True), zip(*their_columns, strict=True)

    return _pair_off(len(ours), rounds())


def _pair_off(count: int, rounds: Iterable[Keys]) -> Ints:
    """For each of ours, the index of its partner among theirs, or UNPAIRED.

    Each round pairs what is left by equal keys, and nothing is paired twice.
    """
    partners = [UNPAIRED] * count
    for ours, theirs in rounds:
        taken = set(partners)
        if UNPAIRED not in taken:
            break
        waiting: dict[Hashable, list[int]] = defaultdict(list)
        for index, key in reversed(list(enumerate(theirs))):
            if index not in taken:
                waiting[key].append(index)
        for index, key in enumerate(ours):
            if partners[index] == UNPAIRED and waiting.get(key):
                partners[index] = waiting[key].pop()
    return np.array(partners, dtype=np.int64)


def _unpadded(point_id: str) -> str:
    return point_id.lstrip("0") if point_id.isdigit() else point_id
