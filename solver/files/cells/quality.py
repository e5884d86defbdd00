"""Quality grades: 1 to 3, words for them, or the planner's own labels."""

import re
from collections.abc import Mapping, Sequence

from solver.common.errors import InputError
from solver.files.errors import quoted
from solver.files.vocabulary import words
from solver.matching.pairing import folded

Labels = Mapping[str, int | str]
"""The planner's labels, each with a grade's number or name."""

NO_GRADE = 0

_SPELLINGS = {
    1: "good gut gute bueno buena buenos buenas bon bonne bons bonnes bien buono buona buoni buone "
    "high hoch hohe alto alta haut haute eleve elevee",
    2: "mediocre medium average fair middling moderate mittel mittlere mittelmassig mittelmaessig "
    "massig maessig durchschnittlich regular regulares mediocres medio media mediano mediana moyen "
    "moyenne passable discreto discreta",
    3: "bad poor schlecht schlechte mangelhaft malo mala malos malas mal deficiente mauvais "
    "mauvaise cattivo cattiva scarso scarsa scadente low niedrig niedrige gering bajo baja bas "
    "basse faible basso bassa",
}
_GRADE_OF = {
    word: grade for grade, text in _SPELLINGS.items() for word in (str(grade), *text.split())
}


def usual_grade(label: str) -> int:
    """'2', '2.0', 'Mittel' and '2 - medium' are all 2."""
    found = words(re.sub(r"(?<=\d)[.,]0+$", "", label))
    named = {_GRADE_OF.get(word, NO_GRADE) for word in found}
    return named.pop() if len(named) == 1 and label[0] not in "-−<>" else NO_GRADE


def grades(cells: Sequence[str], labels: Labels | None) -> list[int]:
    """NO_GRADE where a cell is neither usual nor among `labels`."""
    own = {}
    for label, meaning in (labels or {}).items():
        own[folded(str(label))] = grade = usual_grade(str(meaning))
        if grade == NO_GRADE:
            raise InputError(
                f"The label {quoted(str(label))} must stand for good, mediocre or bad (1, 2 or 3), "
                f"not for {quoted(str(meaning))}."
            )
    grade_of = {cell: own.get(folded(cell)) or usual_grade(cell) for cell in set(cells)}
    return [grade_of[cell] for cell in cells]
