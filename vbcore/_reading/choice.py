"""Which column holds the series."""

from collections.abc import Iterable

from vbcore._reading.axis import Axis
from vbcore._reading.grid import Row, cell_at, quote, shape_of
from vbcore._reading.header import Header
from vbcore._reading.kinds import Kind, kind_of
from vbcore._reading.layout import Layout
from vbcore._reading.numbers import decimal_marks, is_missing
from vbcore._reading.report import Notes
from vbcore._reading.spellings import fold
from vbcore._reading.vocabulary import unit_of

_MOST_LISTED = 25


def named_column(column: str | int, layout: Layout, header: Header) -> int:
    """The position, from 0, of a column given by name or by its position from 1."""
    width = max(layout.width, layout.numeric[-1] + 1, len(header.names))
    if isinstance(column, str):
        for rows, same in (
            ([header.names], str.strip),
            ([header.names], fold),
            (header.others, fold),
        ):
            found = {
                at for row in rows for at, name in enumerate(row) if same(name) == same(column)
            }
            if len(found) == 1 and column.strip():
                return found.pop()
            if found and column.strip():
                raise ValueError(
                    f"several columns are called {quote(column)}: "
                    f"{_listing(sorted(found), header)}; choose one by its position"
                )
        if not (column.strip().isdecimal() and len(column) < 10):
            listing = _listing(range(width), header)
            raise ValueError(f"there is no column {quote(column)}; the columns are {listing}")
    if not 1 <= int(column) <= width:
        raise ValueError(f"there is no column {column}; columns count from 1 to {width}")
    return int(column) - 1


def only_column(rows: list[Row], layout: Layout, header: Header, axis: Axis, notes: Notes) -> int:
    """The one column that could hold the series."""
    plausible = [at for at in layout.numeric if at not in axis.indices]
    # A column that is mostly damaged is still a rival.
    for at in set(range(layout.width)) - {*layout.numeric, *axis.indices, layout.date}:
        if sum(kind_of(cell_at(row, at)) is Kind.NUMBER for row in rows) > len(rows) / 4:
            plausible.append(at)
    # A station's number or height is the same in every row.
    varying = [at for at in plausible if len({cell_at(row, at) for row in rows}) > 1]
    constant = [at for at in plausible if at not in varying and at in layout.numeric]
    plausible = sorted(set(plausible) - set(constant)) or plausible
    if len(plausible) > 1:
        raise ValueError(
            f"several columns hold numbers: {_listing(plausible, header)}; "
            "choose one with column= (--column)"
        )
    if plausible:
        return plausible[0]
    last = layout.numeric[-1]
    has_other_axis = len(layout.numeric) > 1 or layout.date is not None or layout.width == 1
    if has_other_axis and unit_of(header.name(last)) is None:
        notes.append(f"column {last + 1} was read, though it counts up like years or row numbers")
        return last
    raise ValueError(
        f"no column holds values, only dates, row numbers or text: "
        f"{_listing(range(layout.width), header)}; to read one anyway, pass column= (--column)"
    )


def empty_columns(rows: list[Row], layout: Layout) -> list[int]:
    """Columns with nothing in the first rows. A series that starts late may lie in one."""
    return [at for at in range(layout.width) if all(is_missing(cell_at(row, at)) for row in rows)]


def decimal_elsewhere(rows: list[Row], layout: Layout, axis: Axis) -> str:
    """The decimal mark that the table's other numbers prove, or '' if they prove none."""
    positions = [at for at in layout.numeric if at not in axis.indices]
    marks = {decimal_marks(shape_of(cell_at(row, at))) for row in rows[:500] for at in positions}
    proven = marks & {".", ","}
    return proven.pop() if len(proven) == 1 else ""


def _listing(positions: Iterable[int], header: Header) -> str:
    items = [f"{at + 1} {quote(header.name(at))}".removesuffix(" ''") for at in positions]
    more = f" and {len(items) - _MOST_LISTED} more" if len(items) > _MOST_LISTED else ""
    return ", ".join(items[:_MOST_LISTED]) + more
