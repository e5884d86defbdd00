"""What a sheet shows and calamine drops: errors such as #N/A, and the zero in the postcode 01067.

Such cells are turned into text before it reads the workbook.
"""

import io
import re
import zipfile

from solver.files.formats.archive import Archive
from solver.files.limits import require_rows

_ODS_PADDED = re.compile(rb'"float" office:value="\d+"(?=[^<>]*>\s*<text:p>0\d+<)')
_ODS_ERROR = b' office:string-value="" calcext:value-type="error"'
_FORMAT = re.compile(rb'<(?:\w+:)?numFmt (?=[^<>]*Id="(\d+)")[^<>]*Code="(0{2,30})"')
_STYLE = re.compile(rb'<(?:\w+:)?xf\b(?:[^<>]*numFmtId="(\d+)")?')
_NUMBER = rb'( s="(%b)"[^<>]*>\s*(?:<(?:\w+:)?f\b[^<]*(?:</[\w:]+>\s*)?)?<(?:\w+:)?v>)(\d+)(?=<)'
_UNCOMPUTED = re.compile(rb'(<c r="\w+"(?: s="\d+")?)><f>([^<]*)</f>(?:<v ?/>|<v></v>)?(?=</c>)')


def with_shown_values(archive: Archive) -> bytes:
    styles = archive.read("xl/styles.xml") if "xl/styles.xml" in archive.names else b""
    data, digits = io.BytesIO(), _padded_styles(styles)
    sheets = {name for name in archive.names if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)}
    with zipfile.ZipFile(data, "w") as copy:
        for name in dict.fromkeys(archive.names):
            part = archive.read(name)
            if name == "content.xml":
                part = _ODS_PADDED.sub(b'"string"', part).replace(_ODS_ERROR, b"")
            elif name in sheets:
                if len(sheets) == 1:  # counting its rows takes far less time than reading them
                    require_rows(part.count(b"</v></c></row>") - part.count(b"<v></v></c></row>"))
                part = (_padded(part, digits) if digits else part).replace(b' t="e"', b' t="str"')
                if b"</f>" in part:  # a script saves formulas without their values
                    part = _UNCOMPUTED.sub(rb'\1 t="str"><v>=\2</v>', part)
            copy.writestr(name, part)
    return data.getvalue()


def _padded_styles(styles: bytes) -> dict[bytes, int]:
    """The styles whose format is all zeros, each with their number."""
    before, _, cell_styles = styles.partition(b"cellXfs")
    zeros, formats = dict(_FORMAT.findall(before)), _STYLE.findall(cell_styles)
    return {b"%d" % style: len(zeros[own]) for style, own in enumerate(formats) if own in zeros}


def _padded(sheet: bytes, digits: dict[bytes, int]) -> bytes:
    sheet = sheet.replace(b' t="n"', b"")

    def as_text(cell: re.Match[bytes]) -> bytes:
        if b" t=" in sheet[sheet.rfind(b"<", 0, cell.start()) : cell.start()] + cell[1]:
            return cell[0]  # the number is the index of a text, or a truth value
        return b' t="str"' + cell[1] + cell[3].zfill(digits[cell[2]])

    return re.sub(_NUMBER % b"|".join(digits), as_text, sheet)
