"""Each company's colour and marker shape, the same on the map, in the charts and in the report."""

from typing import Literal

Tone = Literal["good", "fair", "warning", "bad"]

TONES: dict[Tone, str] = {
    "good": "#169172",
    "fair": "#2f86c8",
    "warning": "#c27a00",
    "bad": "#e0414b",
}
"""Mid-tones, which read on a light page and on a dark one."""

_COLOURS = (
    # Okabe and Ito's set for colour-blind readers, without its black and yellow, and with
    # the lightness shifted to keep the first five farther apart...
    "#0669a8",
    "#e69f00",
    "#1ba768",
    "#ae638a",
    "#71d2ff",
    "#d55e00",
    # ...and six that stay as far from those under each kind of colour blindness.
    "#9078fc",
    "#c4d478",
    "#785430",
    "#930d79",
    "#ffbbcc",
    "#6622bb",
)

_GLYPHS = {
    "circle": "●",
    "square": "■",
    "triangle-up": "▲",
    "diamond": "◆",
    "triangle-down": "▼",
    "cross": "✚",
    "star": "★",
    "x": "✖",
    "triangle-right": "►",
    "bowtie": "⧓",
}
"""By plotly's names for the shapes, which the map's markers.js uses too."""

_SHAPES = tuple(_GLYPHS)

_TEXTURES = (
    "",
    *(f"{ink} {kind}" for kind in ("dots", "rows", "columns", "grid") for ink in ("light", "dark")),
)
"""By the names in the map's fills.js."""


def colour(company: int) -> str:
    return _COLOURS[company % len(_COLOURS)]


def shape(company: int) -> str:
    """Shifts with each round of the colours, so that 100 companies have 100 different markers."""
    return _SHAPES[(company + company // len(_COLOURS)) % len(_SHAPES)]


def texture(company: int) -> str:
    """An area has no shape, so from the second round of the colours it has a texture."""
    return _TEXTURES[company // len(_COLOURS)]


def glyph(company: int) -> str:
    """The shape as a character, for places that hold only text."""
    return _GLYPHS[shape(company)]
