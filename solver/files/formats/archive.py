"""Zip and gzip files, unpacked only as far as the size limit."""

import gzip
import io
import zipfile
from pathlib import PurePosixPath

from solver.common.errors import InputError
from solver.common.limits import MAX_FILE_BYTES
from solver.files.formats.grid import opening
from solver.files.limits import require_size

PASSWORD = "The file is protected by a password. Save a copy without one."

_BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


class Archive:
    """A zip file. `zipfile` unpacks no more than a member declares, so the declared sizes count."""

    def __init__(self, data: bytes) -> None:
        with opening("workbook or zip file"):
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        members = [member for member in self._zip.infolist() if member.filename[-1:] != "/"]
        require_size(sum(member.file_size for member in members), "Unpacked, the file has")
        if any(member.flag_bits & 1 for member in members):
            raise InputError(PASSWORD)
        if any(member.compress_type not in _BOUNDED_METHODS for member in members):
            raise InputError("The zip file uses an unusual compression. Unpack it first.")
        self.names = [member.filename for member in members if not _is_litter(member.filename)]

    def read(self, name: str) -> bytes:
        with opening("zip file"), self._zip.open(name) as member:
            return member.read(self._zip.getinfo(name).file_size)


def gunzip(data: bytes) -> bytes:
    with opening("gzip file"), gzip.open(io.BytesIO(data)) as file:
        unpacked = file.read(MAX_FILE_BYTES + 1)
    require_size(len(unpacked), "Unpacked, the file has at least")
    return unpacked


def _is_litter(name: str) -> bool:
    return name.startswith("__MACOSX/") or PurePosixPath(name).name.startswith(("._", "~$"))
