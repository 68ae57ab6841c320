"""What is read back of a saved comparison."""

from pydantic import BaseModel, Field

from .entries import Bills, Count, Envelope, LongRun, Number, RuleEntry, Span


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
    unsettled: dict[str, str] = Field(default_factory=dict)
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
    left_out: list[LeftOut] = Field(default_factory=list)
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
