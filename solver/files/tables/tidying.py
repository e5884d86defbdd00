"""Text that looks the same should be the same, or an id differs from one file to the next."""

import re
import unicodedata
from collections.abc import Sequence

from solver.files.errors import quoted

_INVISIBLE = str.maketrans({"\xa0": " ", "\u200b": "", "\0": ""})
_BYTE_OF = {chr(byte): byte for byte in range(0x80, 0x100)} | {
    bytes([byte]).decode("cp1252", "ignore") or chr(byte): byte for byte in range(0x80, 0xA0)
}
_TRAILING = f"[{''.join(letter for letter, byte in _BYTE_OF.items() if byte < 0xC0)}]"
_GARBLED = re.compile(f"[ÂÃÄÅ]{_TRAILING}|â€{_TRAILING}")
"""A Latin letter or a punctuation mark in UTF-8, once read as Windows-1252 or Latin-1."""
_SURELY_GARBLED = re.compile(f"Ã(?![\xa0’”“»«…–—]){_TRAILING}|Â[°º]")


class Tidier:
    """Cleans one table's cells, and remembers what the planner should be told."""

    def __init__(self) -> None:
        self.notes: list[str] = []

    def tidy(self, cells: Sequence[str]) -> Sequence[str]:
        text = "\n".join(cells)
        if ("Ã" in text or "Â" in text) and _SURELY_GARBLED.search(text):
            cells = self._repaired(cells)
        elif unicodedata.is_normalized("NFC", text) and not any(chr(c) in text for c in _INVISIBLE):
            return cells
        return [_plain(cell) for cell in cells]

    def _repaired(self, cells: Sequence[str]) -> list[str]:
        if not self.notes:
            example = next(filter(_SURELY_GARBLED.search, cells))
            self.notes.append(
                f"Garbled accents were repaired: {quoted(example)} became "
                f"{quoted(_ungarbled(example))}."
            )
        return [cell if cell.isascii() else _ungarbled(cell) for cell in cells]


def _ungarbled(cell: str) -> str:
    cell = re.sub("(?<=[a-z])Ã$", "à", cell)  # its second half was taken for a space, and trimmed
    return _GARBLED.sub(lambda run: bytes(_BYTE_OF[letter] for letter in run[0]).decode(), cell)


def _plain(cell: str) -> str:
    if cell.isascii() and "\0" not in cell:
        return cell  # a Numeral stays one
    return unicodedata.normalize("NFC", cell.translate(_INVISIBLE).strip())
