"""What the command tells its caller: results on standard output, the rest on standard error."""

import codecs
import io
import re
import sys
import unicodedata
from collections.abc import Iterable
from enum import IntEnum


class ExitCode(IntEnum):
    NO_FEASIBLE_PLAN = 1
    BAD_INPUT = 2
    FAILURE = 3
    INTERRUPTED = 130


_SPELLED_OUT = {
    "τ": "tau",
    "β": "beta",
    "σ": "sigma",
    "γ": "gamma",
    "δ": "delta",
    "μ": "mu",
    "×": "x",
    "±": "+/-",
    "·": "-",
    "≤": "<=",
    "≥": ">=",
    "→": "->",
    "ß": "ss",
    **dict.fromkeys("−–—", "-"),
    **dict.fromkeys("“”", '"'),
    **dict.fromkeys("‘’", "'"),
}

_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
"""In a name from a file, these would steer the terminal."""


def say(text: str) -> None:
    print(_CONTROL_CHARACTER.sub("", text), flush=True)


def note(text: str) -> None:
    print(_CONTROL_CHARACTER.sub("", text), file=sys.stderr, flush=True)


def notes(texts: Iterable[str]) -> None:
    for text in texts:
        note(f"Note: {text}")


def print_csv(data: bytes) -> None:
    """A terminal gets what it can show; a file or a pipe gets UTF-8, so that no name is lost."""
    data = data.removeprefix(codecs.BOM_UTF8)
    if sys.stdout.isatty():
        say(data.decode().rstrip())
    else:
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()


def tolerate_any_encoding() -> None:
    """From now on, what a stream cannot encode is spelled in ASCII."""
    codecs.register_error("spell_out", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell_out")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    character = error.object[error.start]
    unaccented = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _SPELLED_OUT.get(character) or unaccented or "?", error.start + 1
