"""An uploaded file of points, with the planner's corrections to how it is read."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from solver import InputError, Points, read_points
from solver.files import Preview, Upload, preview_points

POSITION_FORMS: dict[str, tuple[str, ...]] = {
    "Latitude and longitude": ("lat", "lon"),
    "x and y": ("x", "y"),
    "One column: lat, lon or WKT": ("coordinates",),
    "One column: lon, lat": ("lonlat",),
}
_POSITION_FIELDS = [name for names in POSITION_FORMS.values() for name in names]


@dataclass(frozen=True, eq=False)
class PointsDraft:
    """Whatever the planner has not chosen is guessed."""

    file: Upload
    sheet: str | None = None
    chosen_form: str | None = None
    columns: Mapping[str, str | None] = field(default_factory=dict)
    crs: str | None = None
    quality_labels: Mapping[str, str] = field(default_factory=dict)
    skip_bad_rows: bool = False

    @cached_property
    def preview(self) -> Preview:
        return preview_points(self.file, sheet=self.sheet, columns=self.columns, crs=self.crs)

    @cached_property
    def outcome(self) -> Points | InputError:
        try:
            return read_points(
                self.file,
                sheet=self.sheet,
                columns=self.columns,
                crs=self.crs,
                quality_labels=self.quality_labels or None,
                skip_bad_rows=self.skip_bad_rows,
            )
        except InputError as error:
            return error.with_traceback(None)

    @property
    def form(self) -> str:
        """How positions are written: a key of POSITION_FORMS."""
        found = self.preview.columns.keys()
        guessed = (form for form, names in POSITION_FORMS.items() if found & set(names))
        return self.chosen_form or next(guessed, next(iter(POSITION_FORMS)))

    @property
    def awaits_grades(self) -> bool:
        """Whether the quality column's own labels are the next thing to settle."""
        preview = self.preview
        return bool(preview.unmapped_labels) and not (self.quality_labels or preview.needs_crs)

    def on_sheet(self, sheet: str) -> PointsDraft:
        return PointsDraft(self.file, sheet)

    def in_form(self, form: str) -> PointsDraft:
        others = {name: None for name in _POSITION_FIELDS if name not in POSITION_FORMS[form]}
        kept = {name: one for name, one in self.columns.items() if name not in _POSITION_FIELDS}
        return replace(self, chosen_form=form, columns={**kept, **others}, skip_bad_rows=False)

    def with_column(self, name: str, header: str | None) -> PointsDraft:
        """A column has one meaning, so it leaves the field that it was given to before."""
        kept = {other: one for other, one in self.columns.items() if not one or one != header}
        return replace(self, columns={**kept, name: header}, skip_bad_rows=False)
