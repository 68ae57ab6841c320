"""From a log in any format to its users, with the one reading of its times that fits them all."""

from collections.abc import Iterator

from ....game import InputError
from ...schema.numerals import narrowed
from ...schema.places import Places, Problem, at_line, shown
from ...schema.roster import Roster
from ...schema.sources import DATE_ORDERS, LogSource
from ..tables.table_file import TableFile
from . import times
from .attendance import Attendance, UnreadableTime
from .job_table import JobTable
from .swf import SwfLog, is_swf


def read_log(file: TableFile, source: LogSource) -> tuple[Roster, Places]:
    log = SwfLog(file) if is_swf(file) else JobTable(file, source.columns)
    if isinstance(log, SwfLog) and source.columns:
        cause = "the Standard Workload Format has no headings to map"
        raise Problem(cause, "Remove `columns`.", "columns")
    if (first := next(log.jobs(), None)) is None:
        cause = "the log has no job with both a user and a time"
        raise InputError(
            cause, "Use a log that records who submitted each job, and when.", file.name
        )
    line, _, time, _ = first
    if isinstance(log, SwfLog):
        clocks = [log.clock]
    elif times.is_number(time):
        clocks = [times.digits, times.sheet_days, times.epoch]
    else:
        clocks = [times.Calendar(order) for order in DATE_ORDERS if source.dates in (None, order)]
    (clock, attendance), *others = _readings(log, clocks, source.period)
    if others:
        orders = [c.order for c, _ in [(clock, None), *others] if isinstance(c, times.Calendar)]
        cause = f"day and month cannot be told apart in dates such as {shown(time)}"
        mend = f"Add {' or '.join(f'`dates: {order}`' for order in orders)} beside `log`."
        raise InputError(cause, mend, at_line(file.name, line))
    notice = " ".join(_remarks(log, clock, attendance, time))
    return attendance.roster(source.learn), Places(file.name, notice=notice)


def is_log(file: TableFile) -> bool:
    try:
        return is_swf(file) or JobTable(file, {}) is not None
    except InputError:
        return False


def _remarks(
    log: SwfLog | JobTable, clock: times.Clock, attendance: Attendance, time: str
) -> Iterator[str]:
    """What was assumed or left out. `time` is the first in the file."""
    if clock is times.sheet_days:
        yield f"Times are read as a spreadsheet's days, so {shown(time)} is {clock(time)}."
    if clock is times.epoch and clock(time).year < 1980:
        yield f"Times are read as seconds, so {shown(time)} is {clock(time)}."
    if log.skipped:
        yield f"Rows left out for want of a user or a time: {log.skipped:,}."
    if several := len(attendance.in_several_teams):
        yield f"Users in several teams, who count in that of their first job: {several:,}."
    spellings: dict[str, str] = {}
    for user in sorted(attendance.first_jobs):
        if (other := spellings.setdefault(narrowed(user).casefold().rstrip("."), user)) != user:
            yield f"Names such as {shown(other)} and {shown(user)} count as two users."
            break


def _readings(
    log: SwfLog | JobTable, clocks: list[times.Clock], period: str
) -> list[tuple[times.Clock, Attendance]]:
    """The first that fits every job, and after it any other order of dates that fits too."""
    found: list[tuple[times.Clock, Attendance]] = []
    faults: list[UnreadableTime] = []
    refusal = None
    for clock in clocks:
        try:
            attendance = Attendance(log.jobs(), clock, period, log.file.name)
        except UnreadableTime as fault:
            faults.append(fault)
            continue
        except InputError as error:  # a wrong order of dates may pass a limit
            refusal = refusal or error
        else:
            if not found or attendance.came != found[0][1].came:
                found.append((clock, attendance))
        if not (isinstance(clock, times.Calendar) and clock.relied_on_order):
            break
    if found:
        return found
    if refusal:
        raise refusal
    fault = max(faults, key=lambda fault: fault.line)
    cause = f"{shown(fault.text)} is not a time, or is not spelt as the others are"
    mend = "Write all times in one way, such as 2024-03-01 14:30 or seconds since 1970."
    raise InputError(cause, mend, at_line(log.file.name, fault.line))
