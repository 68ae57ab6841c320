"""The axes of a sweep."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from . import limits, values
from .numerals import whole
from .parameters import guessed, named_entries
from .places import Problem, shown

_RANGE = re.compile(r"([^\s.]+) ?\.\. ?([^\s.]+)(?: step (\S+))?")
PARAMETER = "parameters."
WHOLE_AXES = {"users": limits.USERS, "enforcers": limits.USERS, "seed": limits.SEED}
_OTHER_AXES: dict[str, Callable[[Any], Any]] = {
    "probability": values.probability,
    "scheduler": values.scheduler,
    "mechanism": values.mechanism,
}


def read_grid(value: Any) -> dict[str, Any]:
    """Each axis with its values, in the order given."""
    axes = values.keyed(value, [*WHOLE_AXES, *_OTHER_AXES, "parameters"])
    grid = {axis: values.at(axis, partial(_axis, axis), given) for axis, given in axes.items()}
    _check_size(math.prod(map(len, flat_axes(grid).values())))
    return grid


def flat_axes(grid: Mapping[str, Any]) -> dict[str, tuple[Any, ...]]:
    """With each parameter as an axis of its own, such as `parameters.rate`."""
    parameters = {PARAMETER + key: points for key, points in grid.get("parameters", {}).items()}
    return {axis: points for axis, points in grid.items() if axis != "parameters"} | parameters


def _parameter_value(value: Any) -> Any:
    if isinstance(
        read := guessed(value.strip() if isinstance(value, str) else value), list | dict | None
    ):
        raise Problem(f"an axis cannot hold {shown(read)}", "List numbers, words, true or false.")
    return read


def _axis(axis: str, given: Any) -> Any:
    if axis == "parameters":
        named = named_entries(given)
        return {key: values.at(key, partial(_axis, PARAMETER + key), own) for key, own in named}
    if axis in WHOLE_AXES:
        runs = values.one_or_more(partial(_run, most=WHOLE_AXES[axis]), given)
        _check_size(sum(map(len, runs)))
        points = tuple(point for run in runs for point in run)
    else:
        points = values.one_or_more(_OTHER_AXES.get(axis, _parameter_value), given)
    if not points:
        raise Problem(f"the axis '{axis}' has no values", "List some, or remove it.")
    values.check_distinct(points, "value")
    return points


def _run(value: Any, most: int) -> Sequence[int]:
    if isinstance(value, Mapping):
        keys = values.keyed(value, ("from", "to", "step"))
        if "from" not in keys or "to" not in keys:
            raise Problem("a range needs both ends", "Write {from: 1, to: 10}, or 1..10.")
        first, last, step = keys["from"], keys["to"], keys.get("step", 1)
    elif isinstance(value, str) and (text := _RANGE.fullmatch(" ".join(value.lower().split()))):
        first, last, step = text[1], text[2], text[3] or 1
    else:
        return [whole(value, 0, most)]
    first, last, step = whole(first, 0, most), whole(last, 0, most), whole(step, 1, most)
    if first > last:
        raise Problem(f"the range from {first} to {last} is empty", "Put the smaller end first.")
    _check_size((last - first) // step + 1)
    return range(first, last + 1, step)


def _check_size(cells: int) -> None:
    if cells > limits.GRID_CELLS:
        cause = f"a grid of {cells:,} cells is past the limit of {limits.GRID_CELLS:,}"
        raise Problem(cause, "Use fewer values, or split the sweep.")
