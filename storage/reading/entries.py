"""What is read back of any saved result, and of a run. Other keys are ignored."""

import math
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import BaseModel, Field, PlainValidator, ValidationError, model_validator

from ...experiments.floats import check_range
from ...model.trace.events import Status
from ..manifest import damaged


def read_number(value: Any) -> float:
    """The inverse of `number`. Whole numbers stay exact; what no chart can hold is refused."""
    if value == "inf":
        return math.inf
    if isinstance(value, bool) or not isinstance(value, int | float) or not value > -math.inf:
        raise ValueError("not a number")
    check_range([value])
    return value


def _read_place(value: Any) -> float | str:
    if isinstance(value, str | bool):
        return str(value)
    if read_number(value) == math.inf:
        raise ValueError("not a finite number")
    return value


Number = Annotated[float, PlainValidator(read_number)]
Place = Annotated[float | str, PlainValidator(_read_place)]
"""A value on the axis of a sweep: a number, or the name of a category."""
Count = Annotated[int, Field(ge=0, le=10**18)]
Span = tuple[Number, Number]
Seats = tuple[Count | None, ...]
# It names a folder.
MechanismName = Annotated[str, Field(pattern=r"^[a-z0-9_-]{1,64}$")]


class Attendance(BaseModel):
    first: str = ""
    last: str = ""
    use: Number | None = None


class Envelope(BaseModel):
    command: str
    version: str = ""
    seed: int | None = None
    users: list[str] = []
    machines: list[str] = []
    attendance: Attendance | None = None


class RuleEntry(BaseModel):
    mechanism: str
    built_in: bool = False
    """Of a name that a plug-in may take. Folders without the key are older than those rules."""


class Rules(BaseModel):
    results: list[RuleEntry]


class Totals(BaseModel):
    cost: Number
    charged: Number
    optimum: Number | None
    optimum_bounds: tuple[Number, Number] | None = None

    @property
    def least(self) -> tuple[float, float]:
        """Bounds on the optimum, which are equal if it is known."""
        if self.optimum_bounds:
            return self.optimum_bounds
        if self.optimum is None:
            raise ValueError("no optimum")
        return self.optimum, self.optimum

    @model_validator(mode="after")
    def _has_an_optimum(self) -> Self:
        if self.least[0] > self.least[1]:
            raise ValueError("bounds in the wrong order")
        return self


class DayEntry(Totals):
    status: Status
    users: Count
    moves: Count


class Bills(BaseModel):
    by: Literal["team", "user"]
    settled: Count
    unsettled: Count
    skipped: Count = 0
    paying: Number | None = None
    paid: dict[str, Number]
    use: dict[str, Number] | None = None

    @property
    def left_out(self) -> int:
        return self.unsettled + self.skipped


class LongRun(BaseModel):
    overloaded: Number
    cost: Number | None = None
    charged: Number | None = None


class RunEntry(Totals):
    mechanism: MechanismName
    enforcers: list[str]
    scheduler: str
    status: Status
    restarts: Count
    moves: Count
    start: Seats
    profile: Seats
    loads: list[Count]
    cycle: list[Any] = []
    placed: Literal["worst", "best", "worst found", "best found"] | None = None
    origin: Annotated[str, Field(pattern=r"^(worst|best)( found)?:[a-z0-9_-]+$")] | None = None
    days: list[DayEntry] = []
    bills: Bills | None = None
    long_run: LongRun | None = None


class Simulation(Envelope):
    results: Annotated[list[RunEntry], Field(min_length=1)]


class AttemptEntry(BaseModel):
    start: Seats
    events: Count
    status: Status


class Attempts(BaseModel):
    attempts: Annotated[list[AttemptEntry], Field(min_length=1)]


Entry = TypeVar("Entry", bound=BaseModel)


def parse(kind: type[Entry], document: dict[str, Any], where: object) -> Entry:
    try:
        return kind.model_validate(document)
    except ValidationError as error:
        key = ".".join(map(str, error.errors()[0]["loc"]))
        raise damaged(str(where), f"`{key}` is missing or has a wrong value") from None
