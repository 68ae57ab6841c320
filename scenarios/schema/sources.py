"""The keys that name a table or a log, and say how to read it."""

import codecs
import re
from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from functools import partial
from typing import Annotated, Any

from pydantic import Field, PlainValidator, WithJsonSchema

from ...game.errors import suggest
from . import limits, values
from .fields import NAME, TEXT, Section, keys_of, whole_number
from .places import Problem, shown, tidy_key

FLEET_COLUMNS = ("name", "count", "capacity", "cost")
USER_COLUMNS = ("name", "probability", "team")
LOG_COLUMNS = ("user", "time", "team")
PERIODS = ("hour", "day", "week")
DATE_ORDERS = ("day-first", "month-first", "year-first")
_PERCENT = re.compile(r"(\d{1,3}(?:[.,]\d{1,20})?) ?%", re.ASCII)
_NO_CODE_PAGES = ("idna", "punycode", "undefined", "unicode-escape", "raw-unicode-escape")


def load_point(heading: str) -> Fraction | None:
    """The percentage that a heading such as `10%` stands for."""
    match = _PERCENT.fullmatch(heading)
    return Fraction(match[1].replace(",", ".")) if match else None


def _columns(known: Collection[str], value: Any) -> dict[str, str]:
    keys = value if isinstance(value, Mapping) and "cost" in known else ()
    points = [key for key in keys if isinstance(key, str) and load_point(key) is not None]
    columns = values.keyed(value, [*known, *points])
    return {key: values.at(key, values.name, heading) for key, heading in columns.items()}


def _columns_of(known: Collection[str]) -> tuple[PlainValidator, WithJsonSchema]:
    shape = keys_of(dict.fromkeys(known, NAME))
    if "cost" in known:
        shape["patternProperties"] = {"%$": NAME}
    return PlainValidator(partial(_columns, known)), WithJsonSchema(shape)


def _one_of(noun: str, words: Collection[str]) -> tuple[PlainValidator, WithJsonSchema]:
    def read(value: Any) -> str:
        word = tidy_key(values.name(value)).replace("_", "-").removesuffix("s")
        if word not in words:
            raise Problem(f"there is no {noun} {shown(value)}", suggest(word, words))
        return word

    return PlainValidator(read), WithJsonSchema({"enum": list(words)})


def _encoding(value: Any) -> str:
    try:
        name = codecs.lookup(values.name(value)).name
        if name not in _NO_CODE_PAGES and "a".encode(name):
            return name
    except LookupError:
        pass
    mend = "Name a code page, such as windows-1251, iso-8859-2, gbk or shift-jis."
    raise Problem(f"there is no encoding {shown(value)}", mend)


def _text(read: Callable[[Any], Any]) -> tuple[PlainValidator, WithJsonSchema]:
    return PlainValidator(read), WithJsonSchema({**TEXT})


_Path = Annotated[Any, WithJsonSchema({**TEXT})]
_HEADINGS = "For each column that is needed, its heading in the file."


class Source(Section):
    encoding: Annotated[str | None, *_text(_encoding)] = Field(
        None, description="The file's code page. Default: Unicode, or else Windows-1252."
    )
    sheet: Annotated[str | None, *_text(values.name)] = Field(
        None, description="The name of a workbook's sheet. Default: the first."
    )


class FleetSource(Source):
    """A table of machines."""

    file: _Path = Field(None, description="A CSV or .xlsx file, which may be gzipped.")
    columns: Annotated[dict[str, str], *_columns_of(FLEET_COLUMNS)] = Field(
        {}, description=_HEADINGS
    )
    slots: Annotated[int, *whole_number(1, limits.CAPACITY)] = Field(
        1, description="Jobs for each unit of the capacity column. Default: 1."
    )


class UsersSource(Source):
    """A table of users."""

    file: _Path = Field(None, description="A CSV or .xlsx file, which may be gzipped.")
    columns: Annotated[dict[str, str], *_columns_of(USER_COLUMNS)] = Field(
        {}, description=_HEADINGS
    )


class LogSource(Source):
    """A log of jobs, which gives the users, their priors and the periods to replay."""

    log: _Path = Field(
        None, description="Standard Workload Format, `sacct -P` output, or a table of jobs."
    )
    columns: Annotated[dict[str, str], *_columns_of(LOG_COLUMNS)] = Field({}, description=_HEADINGS)
    period: Annotated[str, *_one_of("period", PERIODS)] = Field(
        "day", description="What counts as one day of the game. Default: day."
    )
    learn: Annotated[int | None, *whole_number(1, limits.PERIODS)] = Field(
        None,
        description="So many periods give the priors, and the rest are replayed. "
        "Default: all are learned and replayed.",
    )
    dates: Annotated[str | None, *_one_of("order of dates", DATE_ORDERS)] = Field(
        None, description="How to read 01/02/2024, where the log does not show it."
    )
