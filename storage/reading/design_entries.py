"""The parts of a saved design that are read back."""

from typing import Annotated, Literal, Self

from pydantic import BaseModel, Field, model_validator

from .entries import Count, Envelope, Number


class OutcomeEntry(BaseModel):
    poa: Number
    cost_poa: Number
    shortfall: Number
    sampled: bool


class RivalEntry(BaseModel):
    name: str
    on_demand: OutcomeEntry | None
    replayed: OutcomeEntry | None
    unstable_at: Count | None

    @property
    def falls_short(self) -> bool:
        return bool(self.on_demand and self.on_demand.shortfall)


class DemandEntry(BaseModel):
    origin: Literal["range", "probabilities", "log"]
    first: Count
    last: Count
    histogram: list[tuple[Count, Count, Annotated[float, Field(gt=0, le=1)]]]


class LoadCurves(BaseModel):
    load: Annotated[list[Count], Field(min_length=1)]
    poa: list[Number]
    others: dict[str, list[Number | None]]

    @model_validator(mode="after")
    def _one_value_for_each_load(self) -> Self:
        if any(len(row) != len(self.load) for row in (self.poa, *self.others.values())):
            raise ValueError("lists of unequal length")
        return self


Prices = Annotated[list[Annotated[float, Field(ge=0, allow_inf_nan=False)]], Field(min_length=1)]


class DesignEntry(BaseModel):
    goal: Literal["mean", "worst"]
    value_bounds: tuple[Number, Number]
    worst_anywhere_bounds: tuple[Number, Number]
    replayed_value: Number | None
    optimal: bool
    cut_short: bool
    judged_on_learned: bool
    assumes_split: bool
    rules: list[RivalEntry]
    demand: DemandEntry
    curves: LoadCurves
    prices: Annotated[list[Prices], Field(min_length=1)]


class Designed(Envelope):
    results: tuple[DesignEntry]

    @model_validator(mode="after")
    def _one_list_for_each_machine(self) -> Self:
        if len(self.results[0].prices) != len(self.machines):
            raise ValueError("lists of unequal length")
        return self
