"""Reading and writing the files that planners exchange."""

from solver.files.errors import BadRow, BadRowsError, SharesTotalError
from solver.files.export.delimited import plan_csv, points_csv, shares_csv, table_csv
from solver.files.export.geojson import plan_geojson
from solver.files.export.saving import PLAN_FORMATS, write_plan, write_whole
from solver.files.export.summary import summary, summary_json
from solver.files.export.templates import POINTS_TEMPLATE, SHARES_TEMPLATE
from solver.files.export.workbook import plan_xlsx
from solver.files.source import Source, Upload

__all__ = [
    "PLAN_FORMATS",
    "POINTS_TEMPLATE",
    "SHARES_TEMPLATE",
    "BadRow",
    "BadRowsError",
    "SharesTotalError",
    "Source",
    "Upload",
    "plan_csv",
    "plan_geojson",
    "plan_xlsx",
    "points_csv",
    "shares_csv",
    "summary",
    "summary_json",
    "table_csv",
    "write_plan",
    "write_whole",
]
