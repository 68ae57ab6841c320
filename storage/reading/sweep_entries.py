"""What is read back of a saved sweep."""

from typing import Self

from pydantic import BaseModel, model_validator

from .entries import Envelope, Number, Place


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
