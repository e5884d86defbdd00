"""Quality grades: 1 to 3, words for them, or the planner's own labels."""

import re
from collections.abc import Mapping, Sequence

from solver.common.errors import InputError
from solver.common.wording import folded
from solver.files.errors import quoted
from solver.files.vocabulary import meaning, words
from solver.inputs.points import GRADES

Labels = Mapping[str, int | str]
"""The planner's labels, each with a grade's number or name."""

NO_GRADE = 0

_GRADE_OF = {
    word: grade for grade, name in enumerate(GRADES, 1) for word in (str(grade), *meaning(name))
}


def usual_grade(label: str) -> int:
    """'2', '2.0', 'Mittel' and '2 - medium' are all 2."""
    found = words(re.sub(r"(?<=\d)[.,]0+$", "", label))
    named = {_GRADE_OF.get(word, NO_GRADE) for word in found}
    return named.pop() if len(named) == 1 and label[0] not in "-−<>" else NO_GRADE


def grades(cells: Sequence[str], labels: Labels | None) -> list[int]:
    """NO_GRADE where a cell is neither usual nor among `labels`."""
    own = {}
    for label, name in (labels or {}).items():
        own[folded(str(label))] = grade = usual_grade(str(name))
        if grade == NO_GRADE:
            raise InputError(
                f"The label {quoted(str(label))} must stand for good, mediocre or bad (1, 2 or 3), "
                f"not for {quoted(str(name))}."
            )
    grade_of = {cell: own.get(folded(cell)) or usual_grade(cell) for cell in set(cells)}
    return [grade_of[cell] for cell in cells]
