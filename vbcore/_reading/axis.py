"""Which columns say when a row was observed, or merely count the rows."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from vbcore._reading import limits
from vbcore._reading.dates import Times, calendar, is_monotone, parse_dates
from vbcore._reading.grid import Column, Row, cell_at, shape_of
from vbcore._reading.header import Header
from vbcore._reading.layout import Layout
from vbcore._reading.numbers import decimal_marks, to_float
from vbcore._reading.spellings import month_of, seconds_of
from vbcore._reading.vocabulary import time_unit, unit_of

# Dates that pass for numbers: 20240131 and 202401.
_YEAR, _MONTH = r"(1[6-9]|2[01])\d\d", "(0[1-9]|1[0-2])"
_PACKED = re.compile(rf"{_YEAR}{_MONTH}((0[1-9]|[12]\d|3[01])(\d\d){{0,3}})?")
_RANGES = {"quarter": 4, "month": 12, "week": 53, "day": 366, "hour": 24, "minute": 60}
_SECONDS = {"week": 7 * 86400, "day": 86400, "hour": 3600, "minute": 60, "clock": 1}


@dataclass(frozen=True)
class Axis:
    """`parts` maps each unit of time to its column, coarsest first. `indices` are no values."""

    parts: dict[str, int]
    indices: frozenset[int]


def find_axis(rows: list[Row], layout: Layout, header: Header) -> Axis:
    width = max(layout.width, layout.numeric[-1] + 1)
    cells = [[cell_at(row, at).strip() for row in rows] for at in range(width)]
    found: dict[str, int] = {} if layout.date is None else {"date": layout.date}
    indices = set()
    for at, column in enumerate(cells):
        if at in layout.numeric:
            unit = _numeric_unit(column, header.name(at))
            if unit is None and not header.name(at):
                unit = _unnamed_part(column, at, found, cells)
            if unit in _RANGES and layout.date is not None and not _ticks(column):
                unit = None  # Beside dates, "day" may well be the day's temperature.
        else:
            unit = _text_unit(column)
        if unit:
            indices.add(at)
            found.setdefault(unit, at)
    return Axis(_parts(found, cells), frozenset(indices))


def times_of(parts: dict[str, Column]) -> Times:
    """A number for each row that grows with time."""
    values = {unit: _read_part(unit, column, len(parts) > 1) for unit, column in parts.items()}
    (unit, times), *finer = values.items()
    if unit == "year" and finer:
        month = values.get("month", 3 * values.get("quarter", np.ones_like(times)) - 2)
        times = calendar(times, month, np.ones_like(times))
    for unit, amount in finer:
        times = times + _SECONDS.get(unit, 0) * amount
    if np.isnan(times).any():
        row = int(np.isnan(times).argmax())
        written = " ".join(column.cell(row) for column in parts.values()).strip()
        line = next(iter(parts.values())).lines[row]
        raise ValueError(f"line {line}: {written!r} is not a valid date")
    return times


def _number(cell: str) -> float:
    cell = cell.rstrip("* ")  # A star marks a provisional year.
    marks = decimal_marks(shape_of(cell))
    return to_float(cell, marks[0]) if marks else np.nan


def _numeric_unit(column: list[str], name: str) -> str | None:
    unit = unit_of(name)
    if len(column) > 2 and all(re.fullmatch(rf"{_MONTH}\.{_YEAR}", cell) for cell in column):
        return "packed"
    # Most columns hold values, which a few cells are enough to show.
    if unit is None and not any(is_monotone(_numbers(column[at : at + 6])) for at in (0, 6)):
        return None
    values = _numbers(column)
    if len(values) < 2 or not np.isfinite(values).all():
        return "row" if time_unit(name) in ("year", "date") else None
    whole, steps = bool((values == values.round()).all()), np.abs(np.diff(values))
    ordered = is_monotone(values) and len(values) > 2 and steps.any()
    if all(_PACKED.fullmatch(cell) for cell in column) and (time_unit(name) or ordered):
        return "packed"
    like_years = values.min() >= 1000 and values.max() <= 2200
    if unit == "year" or (unit == "date" and like_years):
        return "year" if whole else "stamp"
    if unit in _RANGES and whole and values.min() >= 0 and values.max() <= _RANGES[unit]:
        return unit
    if time_unit(name) and ordered:
        return "stamp"
    # Without a telling name it takes even steps, or nearly, to be anything but values.
    even = ordered and np.mean(np.abs(steps - np.median(steps)) <= 0.1 * np.median(steps)) > 0.8
    if ordered and like_years and whole and (even or steps.max() == 1):
        return "year"
    if even and like_years and 0 < np.median(steps) <= 1:
        return "stamp"
    if ordered and whole and (np.mean(steps == 1) > 0.8 or (steps.all() and not name and even)):
        return "row"
    if ordered and not name and len(values) > 3 and np.allclose(steps, steps[0], atol=0):
        return "row"
    is_label = unit == "row" and name.casefold() not in ("index", "n")
    return "row" if is_label and ordered and whole else None


def _numbers(cells: list[str]) -> Times:
    values = np.array([_number(cell) for cell in cells])
    return values[~np.isnan(values)]


def _ticks(column: list[str]) -> bool:
    """Whether the numbers mostly stand still or move by their usual step, as on a clock."""
    steps = np.abs(np.diff(_numbers(column)))
    return bool(np.mean((steps <= 1) | (steps == np.median(steps))) > 0.6)


def _text_unit(column: list[str]) -> str | None:
    if column and np.mean([month_of(cell) is not None for cell in column[:100]]) > 0.8:
        return "month"
    return "clock" if all(seconds_of(cell) is not None for cell in column) else None


def _unnamed_part(
    column: list[str], at: int, found: dict[str, int], cells: list[list[str]]
) -> str | None:
    """The month next to a year that repeats, and the day next to that month."""
    for unit, coarser in (("month", "year"), ("day", "month")):
        if unit not in found and found.get(coarser) == at - 1 and "year" in found:
            stamps = list(zip(*cells[found["year"] : at], strict=True))
            fits = all(c.isdecimal() and 0 < float(c) <= (12, 31)[unit == "day"] for c in column)
            if fits and len(set(stamps)) <= len(stamps) / 2:
                return unit
    return None


def _parts(found: dict[str, int], cells: list[list[str]]) -> dict[str, int]:
    """The coarsest column that dates a row, and finer ones for as long as dates repeat."""
    leading = ("date", "packed", "stamp", "year", "clock")
    lead = next((unit for unit in leading if unit in found), None)
    if lead == "stamp" and "year" in found and "month" in found:
        lead = "year"
    if lead is None:
        # Days or weeks that are merely numbered give the order if they never wrap round.
        numbered = [at for unit, at in found.items() if unit in _RANGES]
        values = _numbers(cells[numbered[0]]) if len(numbered) == 1 else np.empty(0)
        is_whole_file = len(values) == len(cells[0]) < limits.BLOCK_ROWS / 2
        return {"stamp": numbered[0]} if is_whole_file and is_monotone(values) else {}
    finer = ["day", "clock", "hour", "minute"]
    if lead == "year":
        finer = [*[unit for unit in ("month", "quarter", "week") if unit in found][:1], *finer]
    parts = {lead: found[lead]}
    for unit in finer if lead not in ("stamp", "clock") else ():
        before = set(zip(*(cells[at] for at in parts.values()), strict=True))
        if unit in found and len(before) < len(cells[0]):
            after = set(zip(*(cells[at] for at in (*parts.values(), found[unit])), strict=True))
            if len(after) > len(before):
                parts[unit] = found[unit]
    # A time of day alone wraps round at midnight, and cannot order the rows.
    if lead == "clock" and not is_monotone(np.array([seconds_of(c) for c in cells[found[lead]]])):
        return {}
    return parts


def _read_part(unit: str, column: Column, has_finer: bool) -> Times:
    if unit == "date":
        return parse_dates(column)
    if unit == "packed":
        return parse_dates(Column([_unpack(chunk) for chunk in column.chunks], column.lines))
    readers: dict[str, Callable[[str], float | None]] = {
        "clock": seconds_of,
        "month": lambda cell: month_of(cell) or _number(cell),
        "quarter": _number,
    }
    values = np.concatenate([_read_chunk(c, readers.get(unit)) for c in column.chunks])
    if unit == "year" and has_finer:
        # Tables for print give the year once, beside its first month.
        given = np.array([bool(cell.strip()) for cell in column.cells()])
        values = values[np.maximum.accumulate(np.where(given, np.arange(len(values)), 0))]
    if unit == "year" and (values < 100).all():
        values = np.unwrap(values, period=100)
    return values


def _read_chunk(chunk: str, read: Callable[[str], float | None] | None) -> Times:
    cells = chunk.split("\n")
    if read is None:
        try:
            return np.array(cells, dtype=float)
        except ValueError:
            read = _number
    known = {cell: read(cell) for cell in set(cells)}
    return np.array([known[cell] for cell in cells], dtype=float)


def _unpack(chunk: str) -> str:
    for packed, spelt in (
        (r"(\d\d)\.(\d{4})", r"\2-\1-01"),
        (r"(\d{4})(\d\d)", r"\1-\2-01"),
        (r"(\d{4})(\d\d)(\d\d)", r"\1-\2-\3"),
        (r"(\d{4})(\d\d)(\d\d)(\d\d)", r"\1-\2-\3 \4:00"),
        (r"(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)", r"\1-\2-\3 \4:\5"),
        (r"(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)", r"\1-\2-\3 \4:\5:\6"),
    ):
        chunk = re.sub(rf"(?m)^ *{packed} *$", spelt, chunk)
    return chunk
