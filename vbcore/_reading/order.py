"""Putting rows in time order."""

import numpy as np
from numpy.typing import NDArray

from vbcore._reading.dates import Times
from vbcore._reading.grid import Column
from vbcore._reading.report import Notes, count


def time_order(times: Times, dates: Column, unit: str, notes: Notes) -> NDArray[np.intp]:
    """The rows' positions, oldest first. `unit` is that of the coarsest time column."""
    order, steps = np.arange(len(times)), np.diff(times)
    rising = (steps > 0).sum() >= (steps < 0).sum()
    backward = steps < 0 if rising else steps > 0
    repeats = len(times) - len(np.unique(times)) if backward.any() else int((steps == 0).sum())
    clocks_went_back = unit == "date" and (np.abs(steps[backward]) <= 3600).all()
    if backward.any() and not (repeats and clocks_went_back):
        where = dates.cite(int(backward.argmax()) + 1)
        if repeats:
            raise ValueError(
                f"{where} is out of order and dates repeat; "
                "if a second table or series begins here, save each in a file of its own"
            )
        notes.append(f"{where} is out of order, so the rows were sorted by date")
        order = np.argsort(times)
    elif not rising:
        notes.append("the file runs newest first, so it was reversed into time order")
        order = order[::-1]
    if repeats:
        where = dates.cite(int(((steps == 0) | backward).argmax()) + 1)
        if repeats >= len(times) / 2 and unit in ("date", "packed"):
            raise ValueError(
                f"{where} repeats a date, as do most rows; "
                "if the file holds several series, save each in a file of its own"
            )
        notes.append(f"{where} repeats a date ({count(repeats, 'row')} in all); every row was kept")
    else:
        _note_jumps(times[order], order, dates, notes)
    return order


def _note_jumps(times: Times, order: NDArray[np.intp], dates: Column, notes: Notes) -> None:
    """Rows absent from an otherwise even calendar. Weekends are too many to count as such."""
    steps = np.diff(times)
    if len(steps) >= 10:
        jumps = steps > 1.6 * np.median(steps)
        if 0 < jumps.mean() <= 0.1:
            notes.append(
                f"{dates.cite(int(order[jumps.argmax() + 1]))} follows a jump in the dates "
                f"({count(int(jumps.sum()), 'jump')} in all); the values are taken as consecutive"
            )
