"""Data for the browser, in forms that nothing on their way there can misread.

Jinja, streamlit-folium's rewriting and the HTML parser each act on certain strings, which users'
names may hold. Base64 holds none of them. static/opening.js reads both forms.
"""

import json
import zlib
from base64 import b64encode
from dataclasses import dataclass

import numpy as np


def packed(value: object) -> str:
    """A JavaScript expression for a JSON value, in which uint8 and int32 arrays may stand."""
    buffers: list[str] = []

    def set_aside(array: np.ndarray) -> dict[str, object]:
        little_endian = array.astype(array.dtype.newbyteorder("<"))
        buffers.append(b64encode(little_endian.tobytes()).decode())
        return {"packedArray": array.dtype.name, "buffer": len(buffers) - 1}

    text = json.dumps(value, default=set_aside, separators=(",", ":"), allow_nan=False)
    return f'unpack("{b64encode(text.encode()).decode()}", {json.dumps(buffers)})'


@dataclass(frozen=True)
class Parcel:
    """Bulky data that seldom changes, as a hidden element of the page around the map.

    Streamlit does not send an element again that the browser already has.
    """

    name: str
    html: str


def parcel(name: str, value: object) -> Parcel:
    text = json.dumps(value, separators=(",", ":"), allow_nan=False)
    content = b64encode(zlib.compress(text.encode(), level=1)).decode()
    return Parcel(name, f'<div hidden data-parcel="{name}">{content}</div>')
