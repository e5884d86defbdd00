"""Data as JavaScript source, in a form that nothing on its way to the browser can misread.

Jinja, streamlit-folium's rewriting and the HTML parser each act on certain strings, which users'
names may hold. Base64 holds none of them, and it keeps large arrays compact.
"""

import json
from base64 import b64encode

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
