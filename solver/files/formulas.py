"""Keeping text in a CSV from running as a spreadsheet formula, and undoing that on reading."""

import re

_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_NEGATIVE_NUMBER = re.compile(r"-\d+([.,]\d+)?")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


def defuse(text: str) -> str:
    """Text that already looks defused gets a further apostrophe, so `restore` is exact."""
    return f"'{text}" if _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text


def restore(cell: str) -> str:
    """Also unwraps ="01067", which other programs write to save a leading zero from Excel."""
    if not cell.startswith(("'", "=")):
        return cell
    if cell[0] == "'" and _FORMULA.match(cell):
        return cell[1:]
    wrapped = _TEXT_FORMULA.fullmatch(cell)
    return wrapped[1] if wrapped else cell
