"""A table with a row for each job, such as the output of Slurm's `sacct -P`."""

import csv
import re
from collections.abc import Iterator, Mapping
from itertools import islice

from ....game import InputError
from ...schema.places import at_line, shown
from ...schema.sources import LOG_COLUMNS
from ..tables.csv_table import COMMENT
from ..tables.header import HEADER_LINES, Header
from ..tables.table_file import TableFile
from .attendance import Job

_HEADINGS = {
    "user": ("user", "username", "userid", "uid"),
    "time": ("submit", "submittime", "submitted", "time", "timestamp", "datetime", "date"),
    "team": ("team", "account", "group"),
}
"""For each column, its headings from the best, without spaces and underscores."""
_KNOWN = {heading for headings in _HEADINGS.values() for heading in headings}
_SACCT = {"jobid", "jobidraw", "jobname", "submit"}
_FREE_TEXT = {
    *("jobname", "comment", "admincomment", "systemcomment", "constraints", "extra"),
    *("submitline", "workdir"),
}
"""sacct quotes nothing, so these may hold its separator."""
_RULER = re.compile("-{4,} -{4,} ")  # under the headings of sacct without -P
_RUN_SACCT = "Run `sacct -P -o JobID,User,Account,Submit`"
_NO_TIME = ("Unknown", "None")
_TIME_ALONE = re.compile(r"\d\d?:\d\d[^/]{0,13}")


class JobTable:
    def __init__(self, file: TableFile, mapped: Mapping[str, str]) -> None:
        self.file = file
        self.skipped = 0
        """The jobs with no user or no time, in the last pass."""
        head = list(islice(file.lines(), HEADER_LINES))
        self.header = Header.find(head, file.name, lambda cell: _squeezed(cell) in _KNOWN, mapped)
        self._headings = list(map(_squeezed, self.header.headings))
        self._is_sacct = self.header.separator == "|" and not (
            _SACCT.isdisjoint(self._headings) or '"' in head[self.header.line - 1]
        )
        self._columns = self.header.mapped_columns(mapped)
        for key, headings in _HEADINGS.items():
            for heading in headings:
                if key not in self._columns and (column := self._unused(heading)) is not None:
                    self._columns[key] = column
        for key in ("user", "time"):
            if key not in self._columns:
                if self._is_sacct or any(map(_RULER.match, head[:3])):
                    cause = f"no column gives each job's {key}"
                    mend = f"{_RUN_SACCT}, or set `columns`."
                    raise self.header.error(cause, mend)
                raise self.header.lacks(
                    f"each job's {key}", "user,time", "users: {log", LOG_COLUMNS
                )

    def jobs(self) -> Iterator[Job]:
        self.skipped = 0
        header, width = self.header, len(self.header.written)
        user_at, time_at, team_at = (self._columns.get(key, -1) for key in LOG_COLUMNS)
        date_at = self._unused("date")
        rows = csv.reader(
            islice(self.file.lines(), header.line - 1, None),
            delimiter=header.separator,
            skipinitialspace=True,
            quoting=csv.QUOTE_NONE if self._is_sacct else csv.QUOTE_MINIMAL,
            strict=True,
        )
        after = header.line
        try:
            next(rows)
            after = header.line + rows.line_num
            for cells in rows:
                line, after = after, header.line + rows.line_num
                if len(cells) != width and not (cells := self._fitted(cells, line)):
                    continue
                user, time = cells[user_at].strip(), cells[time_at].strip()
                if not user or not time or time in _NO_TIME:
                    # The steps of a job follow it in sacct's output, and name no user.
                    self.skipped += not ((self._is_sacct and not user) or _is_blank(cells))
                elif time != header.written[time_at]:  # joined files repeat their headings
                    if date_at is not None and _TIME_ALONE.fullmatch(time):
                        time = f"{cells[date_at].strip()} {time}"
                    yield line, user, time, cells[team_at].strip() if team_at >= 0 else ""
        except csv.Error as error:
            mend = 'Close the quotes, and write "" for a quote inside them.'
            raise self._error(f"this row is not valid CSV: {error}", mend, after) from None

    def _unused(self, heading: str) -> int | None:
        found = [column for column, known in enumerate(self._headings) if known == heading]
        return next((column for column in found if column not in self._columns.values()), None)

    def _fitted(self, cells: list[str], line: int) -> list[str]:
        """A cell for each heading, if the needed ones cannot have shifted. None if it is blank."""
        if _is_blank(cells):
            return []
        width, needed = len(self._headings), self._columns.values()
        extra = len(cells) - width
        free = [column for column, heading in enumerate(self._headings) if heading in _FREE_TEXT]
        if self._is_sacct and extra > 0 and free:
            if not any(free[0] <= column <= free[-1] for column in needed):
                return cells[: free[0]] + cells[free[0] + extra :]
        elif len(cells) > max(needed) and not any(map(str.strip, cells[width:])):
            return (cells + [""] * -extra)[:width]
        cause = f"this row has {len(cells)} cells, but there are {width} headings"
        mend = f"Put a cell that holds {shown(self.header.separator)} in double quotes."
        if self._is_sacct:
            mend = f"{_RUN_SACCT}."
        raise self._error(cause, mend if extra > 0 else "Complete it, or remove it.", line)

    def _error(self, cause: str, mend: str, line: int) -> InputError:
        return InputError(cause, mend, at_line(self.file.name, line))


def _squeezed(heading: str) -> str:
    return re.sub("[ _-]", "", heading)


def _is_blank(cells: list[str]) -> bool:
    """Or a comment, or the fence around a block of Markdown."""
    first, *rest = [cell.strip() for cell in cells] or [""]
    return not any(rest) and (not first or first.startswith("```") or bool(COMMENT.match(first)))
