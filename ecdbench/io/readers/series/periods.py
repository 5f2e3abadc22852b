"""From the texts that name times to periods in the order that people expect."""

import calendar
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from email.utils import parsedate_to_datetime
from typing import Any

import numpy as np

from ecdbench.core.errors import InputError
from ecdbench.core.model.arrays import Nodes
from ecdbench.core.text import quoted
from ecdbench.io.readers.cells import as_number, as_text
from ecdbench.io.readers.notices import note, refusal

MOST_PERIODS = 2000

_MINUTES = {"minute": 1, "hour": 60, "day": 24 * 60, "week": 7 * 24 * 60}
_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_UNITS = {unit[0]: unit for unit in ("hour", "day", "week", "quarter", "year")} | {
    "min": "minute",
    "mo": "month",
}
_MONTH_OF = {name.lower(): number for number, name in enumerate(calendar.month_name) if name}
_MONTH_OF |= {name[:length]: number for name, number in _MONTH_OF.items() for length in (3, 4)}
_CLOCK = r"(?:,?[ T]+(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)? *([ap]m)?)?"
_YEAR_FIRST = re.compile(r"(\d{4})[-/._](\d\d?)(?:[-/._](\d\d?))?" + _CLOCK, re.IGNORECASE).fullmatch
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)" + _CLOCK, re.IGNORECASE).fullmatch
_UNIX_SECONDS = (1e8, 4e9)  # from 1973 to 2096


@dataclass(frozen=True)
class Step:
    """The length of a period: ``count`` of a unit of time, or without a ``unit`` a plain number."""

    count: Decimal
    unit: str | None

    @classmethod
    def of(cls, every: str) -> "Step":
        """
        >>> Step.of("7d").unit, Step.of("2 weeks").count, Step.of("10").unit
        ('day', Decimal('2'), None)
        """
        found = re.fullmatch(r"(\d{1,9}(?:\.\d+)?)? *([a-z]*?)s?", every.strip().lower())
        count, word = (Decimal(found[1] or 1), found[2]) if found else (Decimal(0), "")
        unit = _UNITS.get(word, word)
        if count and (
            (count % 1 == 0 and unit in _MINUTES | _MONTHS) or re.fullmatch(r"[\d.]+", every.strip())
        ):
            return cls(count, unit or None)
        wanted = "a length such as 30min, 12h, 7d, week, month, 2months, quarter or year, or a plain number"
        raise InputError(f"--every takes {wanted}, not {every!r}")


@dataclass(frozen=True)
class Periods:
    """``names`` are in order, and ``positions`` gives the period of each text.

    ``is_scale`` if the texts are numbers or dates. The ``openers`` lie at the very start of their periods.
    """

    names: list[str]
    positions: Nodes
    is_scale: bool = True
    openers: frozenset[str] = frozenset()


def periods_of(place: str, texts: Sequence[str], step: Step | None) -> Periods:
    """With a ``step``, there is a period for each from the first text to the last, even where none falls.

    >>> periods_of("", ["wave 10", "wave 2"], None).names
    ['wave 2', 'wave 10']
    >>> periods_of("", ["13/01/2020", "01/02/2020", "31/01/2020"], Step.of("month")).names
    ['2020-01', '2020-02']
    """
    numbers: list[Any] = [as_number(text) for text in texts] if as_number(texts[0]) is not None else [None]
    are_numbers = None not in numbers
    if step and step.unit:
        dates = _from_numbers(place, numbers) if are_numbers else _dates(place, texts, required=True)
        return _in_steps(place, texts, *_cut(dates, int(step.count), step.unit))
    if step and not are_numbers:
        raise refusal(
            place, f"--every {step.count} is for periods that are numbers; for dates, add a unit, as in 7d"
        )
    if step:
        length, least = step.count, Decimal(repr(min(numbers)))
        origin = least if least == 1 else least - least % length - length * (least % length < 0)
        steps = [float((Decimal(repr(number)) - origin) / length) for number in numbers]
        return _in_steps(place, texts, steps, lambda number: as_text(float(origin + number * length)))
    if are_numbers:
        return _sorted(texts, numbers)
    if dates := _dates(place, texts, required=False):
        is_daily = all(date.time() == datetime.min.time() for date in dates)
        return _sorted([re.sub(r"[ T]00:00:00\S*$", "", text) if is_daily else text for text in texts], dates)
    if all(text.lower() in _MONTH_OF for text in texts):
        return _sorted(texts, [_MONTH_OF[text.lower()] for text in texts], is_scale=False)
    if not any(re.search(r"\d", text) for text in texts):
        names = list(dict.fromkeys(texts))
        note(
            place,
            f"the periods are words, so they are kept in the order of the input, from {quoted(names[0])}",
        )
        return _sorted(texts, list(map(names.index, texts)), is_scale=False)
    return _sorted(texts, list(map(_naturally, texts)), is_scale=False)


def _sorted(texts: Sequence[str], keys: Sequence[Any], is_scale: bool = True) -> Periods:
    """Two spellings of one time are one period, under the first."""
    name_of = dict(zip(reversed(keys), reversed(texts), strict=True))
    position_of = {key: position for position, key in enumerate(sorted(name_of))}
    positions = np.array([position_of[key] for key in keys], dtype=np.int32)
    return Periods([name_of[key] for key in position_of], positions, is_scale)


def _naturally(text: str) -> tuple[Any, ...]:
    """A year counts first, so that Q4 2019 precedes Q1 2020, and then each run of digits as a number."""
    year = re.search(r"(?<!\d)(1[6-9]|20)\d\d(?!\d)", text)
    season = re.search(r"spring|summer|autumn|fall", text.lower())
    parts = re.split(r"(\d{1,40})", text.casefold())
    rank = ("spring", "summer", "autumn", "fall").index(season[0]) if season else 4
    pieces = tuple(int(part) if at % 2 else part for at, part in enumerate(parts))
    return int(year[0]) if year else 0, rank, pieces


def _in_steps(place: str, texts: Sequence[str], steps: list[float], name: Callable[[int], str]) -> Periods:
    whole = np.floor(steps).astype(np.int64)
    first, last = int(whole.min()), int(whole.max())
    if last - first >= MOST_PERIODS:
        cause = f"--every cuts the time from {name(first)} to {name(last)} into {last - first + 1:,} periods"
        raise refusal(place, f"{cause}, and the limit is {MOST_PERIODS:,}; choose longer ones")
    openers = frozenset(texts[at] for at in np.flatnonzero(whole == steps).tolist())
    return Periods(list(map(name, range(first, last + 1))), (whole - first).astype(np.int32), openers=openers)


def _cut(dates: list[datetime], count: int, unit: str) -> tuple[list[float], Callable[[int], str]]:
    """Each date in steps, and the name of a step.

    Months follow the calendar. Weeks start on Monday, and other lengths at midnight of the first day.
    """
    if unit in _MONTHS:
        length = count * _MONTHS[unit]

        def name(step: int) -> str:
            year, month = divmod(step * length, 12)
            return {"year": f"{year}", "quarter": f"{year}-Q{month // 3 + 1}"}.get(
                unit, f"{year}-{month + 1:02}"
            )

        begun = [(date.day, date.time()) != (1, datetime.min.time()) for date in dates]
        return [
            (12 * it.year + it.month - 1 + late / 2) / length for it, late in zip(dates, begun, strict=True)
        ], name
    origin = min(dates).replace(hour=0, minute=0, second=0, microsecond=0)
    origin -= timedelta(days=origin.weekday() if unit == "week" else 0)
    span, form = (
        timedelta(minutes=count * _MINUTES[unit]),
        "%Y-%m-%d" if unit in ("day", "week") else "%Y-%m-%d %H:%M",
    )
    return [(date - origin) / span for date in dates], lambda step: f"{origin + step * span:{form}}"


def _from_numbers(place: str, numbers: list[float]) -> list[datetime]:
    low, high = min(numbers), max(numbers)
    for factor, unit in ((1, "seconds"), (1e3, "milliseconds"), (1e6, "microseconds"), (1e9, "nanoseconds")):
        if _UNIX_SECONDS[0] <= low / factor and high / factor <= _UNIX_SECONDS[1]:
            note(place, f"read the times as {unit} since 1970, in UTC")
            return [datetime(1970, 1, 1) + timedelta(seconds=number / factor) for number in numbers]
    form = {4: "%Y", 6: "%Y%m", 8: "%Y%m%d"}.get(len(as_text(low)), "")
    with suppress(ValueError):
        return [datetime.strptime(as_text(number), form) for number in numbers]
    cause = f"the times run from {as_text(low)} to {as_text(high)}, and are no dates"
    raise refusal(place, f"{cause}; give --every a plain number, such as --every 10")


def _dates(place: str, texts: Sequence[str], required: bool) -> list[datetime]:
    """None at all unless every text is one."""
    found = list(filter(None, map(_YEAR_LAST, texts)))
    day_first = _is_day_first(place, found) if found else True
    dates = []
    for text in texts:
        if date := _date(text, day_first):
            dates.append(date.astimezone(UTC).replace(tzinfo=None) if date.tzinfo else date)
        elif required or found:
            raise refusal(place, f"{quoted(text)} is no date that is read; write dates as 2024-03-31")
        else:
            return []
    return dates


def _is_day_first(place: str, found: list[re.Match[str]]) -> bool:
    first, second = (next((each[0] for each in found if int(each[at]) > 12), None) for at in (1, 3))
    if first and second:
        raise refusal(
            place, f"{quoted(first)} has the day first and {quoted(second)} the month; write dates one way"
        )
    doubtful = next((each[0] for each in found if int(each[1]) != int(each[3])), None)
    if doubtful and not (first or second):
        cause = f"the dates are ambiguous: {quoted(doubtful)} may have the day or the month first"
        raise refusal(place, f"{cause}; write them as 2024-03-31")
    return not second


def _date(text: str, day_first: bool) -> datetime | None:
    with suppress(ValueError):
        return datetime.fromisoformat(text.removesuffix(" UTC"))
    with suppress(ValueError):
        if found := _YEAR_FIRST(text):
            return _at(int(found[1]), int(found[2]), int(found[3] or 1), *found.groups()[3:])
        if found := _YEAR_LAST(text):
            day, month = (found[1], found[3]) if day_first else (found[3], found[1])
            return _at(_year(found[4]), int(month), int(day), *found.groups()[4:])
        words = re.findall(r"[a-z]+|\d+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text.lower()))
        months, digits = (
            [_MONTH_OF[word] for word in words if word in _MONTH_OF],
            list(filter(str.isdigit, words)),
        )
        if len(months) == 1 and len(digits) + 1 == len(words) and len(digits) in (1, 2):
            *day_digits, year = sorted(digits, key=len)
            return datetime(_year(year), months[0], int(*day_digits or [1]))
        if found := re.fullmatch(r"(\d{4})(?:[- ]?Q([1-4]))?", text):
            return datetime(int(found[1]), 3 * int(found[2] or 1) - 2, 1)
        if found := re.fullmatch(r"(\d\d?)[/.-](\d{4})", text):
            return datetime(int(found[2]), int(found[1]), 1)
        # Twitter puts the zone before the year, where mail has it last.
        return parsedate_to_datetime(re.sub(r"([+-]\d{4}) (\d{4})$", r"\2 \1", text))
    return None


def _year(digits: str) -> int:
    return int(digits) if len(digits) > 2 else datetime.strptime(digits, "%y").year


def _at(year: int, month: int, day: int, *clock: Any) -> datetime:
    hour, minute, second = (int(part or 0) for part in clock[:3])
    hour = hour % 12 + 12 * (clock[3].lower() == "pm") if clock[3] else hour
    return datetime(year, month, day, hour, minute, second)
