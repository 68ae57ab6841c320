"""The parts of the saved JSON files that are read back. Other keys are ignored."""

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


class EstimateEntry(BaseModel):
    mean: Number
    low: Number | None = None
    high: Number | None = None


class Replays(BaseModel):
    cost: EstimateEntry | None = None
    charged: EstimateEntry | None = None
    cost_ratio: EstimateEntry | None = None
    paid: dict[str, EstimateEntry] | None = None
    optimum_bounds: Span
    days: Count
    unsettled: Count
    cut_short: bool = False
    move_limit: Count
    waste: list[Number] | None = None


class Contender(RuleEntry):
    stable: bool | None = None
    settles_proved: bool = False
    treated_as_seat_rule: bool = False
    rounding_factor: Number = 1
    no_equilibrium_probability: Number = 0
    deficit_bounds: Span | None = None
    cost_poa_bounds: Span | None = None
    expected_cost_poa_bounds: Span | None = None
    replayed_cost_poa_bounds: Span | None = None
    replayed_poa_busy_bounds: Span | None = None
    replayed_no_equilibrium: Number | None = None
    fitting_poa_bounds: Span | None = None
    poa_bounds: tuple[Number, Number] | None = None
    pos_bounds: tuple[Number, Number] | None = None
    expected_poa_bounds: tuple[Number, Number] | None = None
    expected_pos_bounds: tuple[Number, Number] | None = None
    replayed_poa_bounds: tuple[Number, Number] | None = None
    replayed_pos_bounds: tuple[Number, Number] | None = None
    cost_ratio: EstimateEntry | None = None
    charged: EstimateEntry | None = None
    overcharge: EstimateEntry | None = None
    largest_share: EstimateEntry | None = None
    moves: EstimateEntry | None = None
    converged: EstimateEntry | None = None
    converged_random: EstimateEntry | None = None
    converged_urgent: EstimateEntry | None = None
    unsettled: dict[str, str] = {}
    long_run: LongRun | None = None
    bills: Bills | None = None
    totals: Replays | None = None
    unsteered: Replays | None = None
    price_runs: list[tuple[str, Count, Count, Number]] | None = None

    @property
    def logged(self) -> bool:
        return self.replayed_no_equilibrium is not None or self.replayed_poa_bounds is not None

    @property
    def anarchy(self) -> tuple[float, float] | None:
        """The price of anarchy that decides: replayed with a log, expected with probabilities."""
        own = self.expected_poa_bounds or self.poa_bounds
        return self.replayed_poa_bounds if self.logged else own

    @property
    def stability(self) -> tuple[float, float] | None:
        own = self.expected_pos_bounds or self.pos_bounds
        return self.replayed_pos_bounds if self.logged else own

    @property
    def worst_cost(self) -> tuple[float, float] | None:
        own = self.expected_cost_poa_bounds or self.cost_poa_bounds
        return self.replayed_cost_poa_bounds if self.logged else own

    @property
    def runs(self) -> Replays | None:
        """Those under `random`. Older folders have none."""
        return self.totals or self.unsteered


class LeftOut(BaseModel):
    mechanism: str
    reason: str


class Advice(BaseModel):
    mechanism: str | None
    against: str
    saving: Number | None
    saving_in_runs: Number | None
    reason: str
    passed_over: list[LeftOut]


class ComparisonEntry(Envelope):
    results: list[Contender]
    left_out: list[LeftOut] = []
    runs: Count = 0
    scheduler: str = "guided"
    stochastic: bool = False
    days: Count | None = None
    recommendation: Advice | None = None

    def named(self, mechanism: str | None) -> Contender | None:
        return next((each for each in self.results if each.mechanism == mechanism), None)

    @property
    def recommended(self) -> Contender | None:
        return self.named(self.recommendation and self.recommendation.mechanism)

    @property
    def against(self) -> Contender | None:
        return self.named(self.recommendation and self.recommendation.against)


class Curve(BaseModel):
    name: str
    x: list[Place]
    y: list[Number | None]
    low: list[Number | None] | None = None
    high: list[Number | None] | None = None
    dashed: bool = False
    bounded: list[bool] | None = None
    """Where the value is only known to lie between `low` and `high`."""
    no_equilibrium: list[Place] = []
    """The places along x that have no value for that reason."""
    deficit_bounds: tuple[Number, Number] | None = None

    @model_validator(mode="after")
    def _one_value_for_each_x(self) -> Self:
        rows = self.y, self.low or self.x, self.high or self.x, self.bounded or self.x
        if any(len(row) != len(self.x) for row in rows):
            raise ValueError("lists of unequal length")
        return self


class Mark(BaseModel):
    x: Place
    label: str


class Panel(BaseModel):
    y_label: str
    series: list[Curve]
    marks: list[Mark] = []


class Curves(BaseModel):
    x_label: str
    log_x: bool = False
    summary: str
    panels: list[Panel]


class Sweep(Envelope):
    curves: Curves


Entry = TypeVar("Entry", bound=BaseModel)


def parse(kind: type[Entry], document: dict[str, Any], where: object) -> Entry:
    try:
        return kind.model_validate(document)
    except ValidationError as error:
        key = ".".join(map(str, error.errors()[0]["loc"]))
        raise damaged(str(where), f"`{key}` is missing or has a wrong value") from None
