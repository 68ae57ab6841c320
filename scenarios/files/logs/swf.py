"""The Standard Workload Format, as the Parallel Workloads Archive defines it in version 2.2."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta, timezone, tzinfo
from itertools import islice
from zoneinfo import ZoneInfo

from ....game import InputError
from ...schema.places import at_line, shown
from ..tables.header import HEADER_LINES
from ..tables.table_file import TableFile
from .attendance import Job

_FIELDS = 18
_SUBMIT, _USER, _GROUP = 1, 11, 12
_UNKNOWN = "-1"
_JOB = re.compile(rf"\s*(?:-?[\d.]+\s+){{{_FIELDS - 1}}}-?[\d.]+\s*")
_SETTING = re.compile(r"\s*;\s*(\w+)\s*:\s*(\S+)")
_CLOCK_KEYS = ("unixstarttime", "timezonestring", "timezone")


def is_swf(file: TableFile) -> bool:
    if file.name.lower().endswith((".swf", ".swf.gz")):
        return True
    lines = list(filter(str.strip, islice(file.lines(), HEADER_LINES))) or [""]
    job = next((line for line in lines if not line.startswith(";")), "")
    return bool(_SETTING.match(lines[0]) or _JOB.fullmatch(job))


class SwfLog:
    def __init__(self, file: TableFile) -> None:
        self.file = file
        self.skipped = 0
        """The jobs with no user or no time, in the last pass."""
        settings = {}
        for line, text in enumerate(file.lines(), start=1):
            if text.strip() and not text.lstrip().startswith(";"):
                break
            if (setting := _SETTING.match(text)) and setting[1].lower() in _CLOCK_KEYS:
                settings[setting[1].lower()] = line, setting[2]
        self._start = self._seconds(*settings.get("unixstarttime", (0, "0")))
        self._zone = self._time_zone(settings)

    def clock(self, text: str) -> datetime:
        return datetime.fromtimestamp(self._start + float(text), self._zone)

    def jobs(self) -> Iterator[Job]:
        self.skipped = 0
        for line, text in enumerate(self.file.lines(), start=1):
            fields = text.split()
            if not fields or fields[0][0] == ";":
                if (late := _SETTING.match(text)) and late[1].lower() == "unixstarttime":
                    self._check_same_start(line, late[2])
                continue
            if len(fields) != _FIELDS:
                cause = f"a job has {_FIELDS} fields in this format, but this has {len(fields)}"
                mend = "Write -1 for what is unknown, and start a comment with a semicolon."
                raise self._error(cause, mend, line)
            user, time, group = fields[_USER], fields[_SUBMIT], fields[_GROUP]
            if user == _UNKNOWN or time == _UNKNOWN:
                self.skipped += 1
            else:
                yield line, user, time, "" if group == _UNKNOWN else group

    def _check_same_start(self, line: int, text: str) -> None:
        if self._seconds(line, text) != self._start:
            cause = "another UnixStartTime is given here, as if two logs were joined"
            raise self._error(cause, "Keep one log in a file.", line)

    def _time_zone(self, settings: dict[str, tuple[int, str]]) -> tzinfo:
        if "timezonestring" in settings:
            line, name = settings["timezonestring"]
            try:
                return ZoneInfo(name)
            except (KeyError, ValueError, OSError, ImportError, TypeError, RecursionError):
                mend = "Write a name from the tz database, such as Europe/Stockholm."
                raise self._error(f"there is no time zone {shown(name)}", mend, line) from None
        # The format's older way, which knows no summer time.
        line, text = settings.get("timezone", (0, "0"))
        if abs(offset := self._seconds(line, text)) >= 86_400:
            raise self._error(f"{shown(text)} is a day or more", "Give seconds from UTC.", line)
        return timezone(timedelta(seconds=offset))

    def _seconds(self, line: int, text: str) -> int:
        if not re.fullmatch(r"[+-]?\d{1,11}", text):
            raise self._error(f"{shown(text)} is not a number of seconds", "Write one.", line)
        return int(text)

    def _error(self, cause: str, mend: str, line: int) -> InputError:
        return InputError(cause, mend, at_line(self.file.name, line))
