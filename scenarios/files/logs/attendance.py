"""Who came in which period of a log, and the priors and the history that follow."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import date, datetime
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

from ....game import InputError
from ...schema import limits, values
from ...schema.history import History, check_size
from ...schema.places import Problem, at_line, shown
from ...schema.roster import Roster
from .times import Clock

Job: TypeAlias = tuple[int, str, str, str]
"""Its line, and its user, time and team as they are written."""

_CHECK_EVERY = 2**16
_PERIOD_NUMBER = {
    "hour": lambda moment: moment.toordinal() * 24 + moment.hour,
    "day": datetime.toordinal,
    "week": lambda moment: (moment.toordinal() - 1) // 7,  # day 1 was a Monday
}


class UnreadableTime(Exception):
    def __init__(self, line: int, text: str) -> None:
        self.line, self.text = line, text


class Attendance:
    """It keeps each user and each period's users, and no job."""

    def __init__(self, jobs: Iterable[Job], clock: Clock, period: str, file: str) -> None:
        self.period = period
        self.came: defaultdict[int, set[str]] = defaultdict(set)
        self.first_jobs: dict[str, tuple[datetime, str]] = {}
        """Each user's earliest job: its instant and its team."""
        self.in_several_teams: set[str] = set()
        tidy = lru_cache(maxsize=limits.LOG_USERS)(values.name)
        number_of, came, first_jobs = _PERIOD_NUMBER[period], self.came, self.first_jobs
        line = 0
        try:
            for count, (line, user, time, team) in enumerate(jobs, start=1):
                try:
                    moment = clock(time)
                    offset = moment.utcoffset()
                    instant = moment if offset is None else moment.replace(tzinfo=None) - offset
                except (ValueError, OverflowError, OSError):
                    raise UnreadableTime(line, time) from None
                user, team = tidy(user), team and tidy(team)
                came[number_of(moment)].add(user)
                job = instant, team
                first = first_jobs.setdefault(user, job)
                if team != first[1]:
                    self.in_several_teams.add(user)
                if job < first:
                    first_jobs[user] = job
                if not count % _CHECK_EVERY:
                    self._check_size()
            line = 0
            self._check_size()
        except Problem as problem:
            where = at_line(file, line) if line else file
            raise InputError(problem.cause, problem.mend, where) from None

    def roster(self, learn: int | None) -> Roster:
        periods = range(min(self.came), max(self.came) + 1)
        if learn is not None and learn >= len(periods):
            cause = f"`learn: {learn}` leaves nothing to replay: the log has {self._span()}"
            raise Problem(cause, "Learn from fewer, or remove `learn`.", "learn")
        learned, replayed = periods[:learn], periods[learn:]
        visits = Counter(user for period in learned for user in self.came.get(period, ()))
        users = sorted(self.first_jobs, key=self._priority)
        index = {user: place for place, user in enumerate(users)}
        came = (sorted(index[user] for user in self.came.get(period, ())) for period in replayed)
        return Roster.of(
            users,
            [Fraction(visits[user], len(learned)) for user in users],
            [self.first_jobs[user][1] or None for user in users],
            History(
                tuple(map(self._label, replayed)),
                tuple(map(tuple, came)),
                tuple(len(self.came.get(period, ())) for period in learned) if learn else None,
            ),
        )

    def _priority(self, user: str) -> tuple[Any, ...]:
        """Names break ties, so that the order of the rows does not matter. 9 is before 10."""
        return self.first_jobs[user][0], len(user) if user.isdigit() else limits.NAME_LENGTH, user

    def _check_size(self) -> None:
        if len(self.first_jobs) > limits.LOG_USERS:
            cause = f"the log is past the limit of {limits.LOG_USERS:,} users"
            raise Problem(cause, "Check that its user column holds users, not jobs.")
        if self.came and max(self.came) - min(self.came) >= limits.PERIODS:
            cause = f"the log has {self._span()}, past the limit of {limits.PERIODS:,}"
            raise Problem(cause, "Remove jobs with a wrong time, or use a longer `period`.")
        check_size(0, sum(map(len, self.came.values())))

    def _span(self) -> str:
        first, last = min(self.came), max(self.came)
        if first == last:
            return f"only the {self.period} {shown(self._label(first))}"
        ends = f"from {self._label(first)} to {self._label(last)}"
        return f"{last - first + 1:,} {self.period}s, {ends}"

    def _label(self, number: int) -> str:
        if self.period == "hour":
            return f"{date.fromordinal(number // 24)} {number % 24:02}:00"
        if self.period == "week":
            year, week, _ = date.fromordinal(number * 7 + 1).isocalendar()
            return f"{year}-W{week:02}"
        return str(date.fromordinal(number))
