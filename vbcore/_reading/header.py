"""The columns' names, from the rows above the table."""

import re
from dataclasses import dataclass

from vbcore._reading.grid import Grid, Row, cell_at
from vbcore._reading.kinds import Kind, is_blank, is_comment, kind_of
from vbcore._reading.layout import Layout
from vbcore._reading.vocabulary import time_unit


@dataclass(frozen=True)
class Header:
    """`others` are the further rows of a header of several, such as units or codes."""

    names: Row
    others: list[Row]
    line: int | None

    def name(self, position: int) -> str:
        return cell_at(self.names, position)


def find_header(grid: Grid, layout: Layout) -> Header:
    first = grid.head.rows[layout.start]
    candidates = [
        (line, _aligned(row, first, layout, grid.separator))
        for line, row in zip(grid.head.lines, grid.head.rows[: layout.start], strict=False)
        if not is_blank(row)
    ]
    candidates = [(line, names) for line, names in candidates if _could_name(names, layout)]
    if not candidates:
        return Header([], [], None)

    def merit(candidate: tuple[int, Row]) -> tuple[int, bool, int]:
        line, names = candidate
        # Two cells may be a key and its value, above the header; more are units, below it.
        return (
            len({name for name in names[1 : max(layout.width, layout.numeric[-1] + 1)] if name}),
            len(names) > 1 and any(map(time_unit, names)),
            line if layout.width <= 2 or layout.by_spaces else -line,
        )

    line, names = max(candidates, key=merit)
    return Header(names, [row for _, row in candidates if row is not names], line)


def _aligned(row: Row, first: Row, layout: Layout, separator: str) -> Row:
    """The row's cells, each above the column that it would name."""
    names = [" ".join(cell.split()) for cell in row]
    if is_comment(row) and names[0] not in ("#", "%"):
        names[0] = re.sub(r"^[#%/]+ ?", "", names[0])
    elif is_comment(row) and layout.by_spaces and len(names) > layout.width:
        names = names[1:]
    if len(names) == len(first) - 1 and first[-1].strip() and names and separator:
        # R leaves out the name of its column of row names.
        labels_time = time_unit(names[0]) and layout.date != 1 and first[0] != "1"
        counted = first[0] == "1" and (separator != "," or not time_unit(names[0]))
        if counted or (separator != "," and not labels_time and len(names) > 1):
            return ["", *names]
        if layout.by_spaces and layout.date == 0 and time_unit(names[0]):
            return [names[0], "", *names[1:]] if ":" in first[1] else names
    return names


def _could_name(names: Row, layout: Layout) -> bool:
    if layout.by_spaces and len(names) != layout.width:
        return False
    kinds = {kind_of(cell_at(names, position)) for position in layout.numeric}
    if layout.width > 1 and not any(names[1:]):
        return False
    ruled = not any(character.isalnum() for name in names for character in name)
    return not ruled and kinds != {Kind.EMPTY} and not (layout.width == 1 and Kind.NUMBER in kinds)
