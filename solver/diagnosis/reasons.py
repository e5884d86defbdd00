"""Every instant proof that a problem has no plan."""

from collections.abc import Callable, Iterator
from itertools import islice

from solver.diagnosis import (
    band_reasons,
    change_reasons,
    clash_reasons,
    lock_reasons,
    split_reasons,
)
from solver.model.problem import Problem

Proof = Callable[[Problem], Iterator[str]]

_LOCK_PROOFS: tuple[Proof, ...] = (
    lock_reasons.locks_without_share,
    lock_reasons.locks_against_bands,
    lock_reasons.locks_force_splits,
)
_OTHER_PROOFS: tuple[Proof, ...] = (
    band_reasons.too_few_points,
    band_reasons.heavy_points,
    band_reasons.empty_bands,
    band_reasons.bands_miss_the_total,
    band_reasons.small_companies,
    clash_reasons.parts_against_the_whole,
    split_reasons.too_few_splits,
    change_reasons.too_few_changes,
)
_MOST_OF_A_KIND = 2
_MOST_IN_ALL = 6


def reasons_for(problem: Problem) -> tuple[str, ...]:
    """A few sentences that each rule out every plan. Finding none proves nothing."""
    return tuple(islice(_reasons(problem), _MOST_IN_ALL))


def is_refuted(problem: Problem) -> bool:
    return any(_reasons(problem))


def _reasons(problem: Problem) -> Iterator[str]:
    for proof in (*(_LOCK_PROOFS if problem.locks else ()), *_OTHER_PROOFS):
        yield from islice(proof(problem), _MOST_OF_A_KIND)
