"""The proof that more points must change hands than the limit on changes allows."""

from collections.abc import Iterator

from solver.bounds.changes import fewest_changes
from solver.common.wording import counted, listed
from solver.model.problem import Problem


def too_few_changes(problem: Problem) -> Iterator[str]:
    if problem.max_changes is None:
        return
    needs = fewest_changes(problem)
    if (needed := sum(need.points for need in needs)) > problem.max_changes:
        parts = listed([f"{need.points:,} {need.purpose}" for need in needs])
        yield (
            f"At least {counted(needed, 'point')} must change company ({parts}), "
            f"but the limit on changed points is {problem.max_changes:,}."
        )
