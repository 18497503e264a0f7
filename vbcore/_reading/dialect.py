"""From text to rows of cells: finding the separator, and splitting on it."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice, pairwise

from vbcore._reading import limits
from vbcore._reading.grid import WHITESPACE, Block, Grid, Row, quote
from vbcore._reading.kinds import Kind, has_number, is_comment, kind_of
from vbcore._reading.report import Notes

_ONE_COLUMN = "\x1f"  # A separator that no text holds.
_FIELD = re.compile(r'"([^"]*)"(?!\S)|([^ \t\n]+)')


def split_text(text: str, notes: Notes) -> Grid:
    # Twice the limit leaves room for titles and empty rows; the exact count comes later.
    if text.count("\n") > 2 * limits.MAX_VALUES or (
        text.count("\n") > limits.MAX_VALUES + limits.BLOCK_ROWS and "\n\n" not in text
    ):
        raise limits.too_long()
    head = [line[:10_000] for line in islice(_lines(text), limits.BLOCK_ROWS)]
    separator = _find_separator(head, notes)
    blocks = _blocks(text, separator)
    return Grid(next(blocks), blocks, "" if separator == _ONE_COLUMN else separator, raw_head=head)


def _lines(text: str) -> Iterator[str]:
    # A piece at a time, as StringIO takes four bytes a character.
    start = 0
    while start < len(text):
        end = text.find("\n", start + (1 << 20)) + 1 or len(text)
        yield from io.StringIO(text[start:end])
        start = end


def _split_on_spaces(line: str) -> Row:
    if line.isascii() and '"' not in line:
        return line.split()
    return [quoted or bare for quoted, bare in _FIELD.findall(line)]


def _split(line: str, separator: str) -> Row:
    if separator == WHITESPACE:
        return _split_on_spaces(line)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _find_separator(head: list[str], notes: Notes) -> str:
    lines = [line for line in head if line.strip() and not is_comment([line])]
    sample = lines[:: len(lines) // 200 + 1]
    tables = {
        separator: [
            row
            for row in (_split(line, separator) for line in sample)
            if has_number(row) and (len(row) > 1 or separator == _ONE_COLUMN)
        ]
        for separator in ("\t", ";", "|", ",", WHITESPACE, _ONE_COLUMN)
    }
    most = max(map(len, tables.values()))
    # These three never stand inside a number or a date.
    for separator in "\t;|":
        if len(tables[separator]) > most / 2 and not _is_padding(tables[separator], separator):
            return separator
    scores = {s: sum(map(_share_understood, tables[s])) for s in (",", WHITESPACE, _ONE_COLUMN)}
    best = max(scores, key=lambda separator: scores[separator])
    rival = max((",", WHITESPACE), key=lambda separator: scores[separator])
    if not tables[rival] or scores[_ONE_COLUMN] < 0.9 * scores[best]:
        return best if tables[best] else _ONE_COLUMN
    # Each line, such as 12,5, is one number or two.
    if _has_columns(lines, rival):
        return rival
    first = next(line for line in lines if has_number(_split(line, _ONE_COLUMN)))
    above = lines[: lines.index(first)]
    named = bool(above) and len(_split(above[-1], rival)) == 1
    if not named and all(len(_split(line, rival)) > 1 for line in sample if has_number([line])):
        notes.append(
            f"line {head.index(first) + 1}: {quote(first)} was read as one number; "
            "if it is two, separate the columns with semicolons"
        )
    return _ONE_COLUMN


def _is_padding(rows: list[Row], separator: str) -> bool:
    """Whether tabs only line columns up, so that their number varies from row to row."""
    return (
        separator == "\t"
        and len({len(row) for row in rows}) > 1
        and len({sum(bool(cell.strip()) for cell in row) for row in rows}) == 1
        and any(not cell.strip() for row in rows for cell in row[:-1])
    )


def _share_understood(row: Row) -> float:
    return sum(kind_of(cell) not in (Kind.TEXT, Kind.DAMAGED) for cell in row) / len(row)


def _has_columns(lines: list[str], separator: str) -> bool:
    first = next(i for i, line in enumerate(lines) if has_number(_split(line, _ONE_COLUMN)))
    rows = [_split(line, separator) for line in lines[first:]]
    rows = [row for row in rows if has_number(row)]
    if any(len(row) != len(rows[0]) for row in rows) or len(rows[0]) < 2:
        return False
    ends = [[row[at] for row in rows] for at in (0, -1)]
    if first and separator == "," and re.search(r",(?! )", lines[first - 1]):
        return True
    if first and separator == "," and "," not in lines[first - 1]:
        return any(_counts_up(cells) and int(cells[0]) > 999 for cells in ends)
    return _counts_up(ends[0]) or (_counts_up(ends[1]) and int(ends[1][0]) > 999)


def _counts_up(cells: list[str]) -> bool:
    """Whether the cells are row numbers, years, or dates such as 20240131."""
    if len(cells) < 3 or not all(re.fullmatch(r"[0-9]{1,18}", cell) for cell in cells):
        return False
    steps = [int(b) - int(a) for a, b in pairwise(cells)]
    dated = all(re.fullmatch(r"(19|20)\d\d[01]\d([0-3]\d)?", cell) for cell in cells)
    return dated or (len(set(steps)) == 1 and steps[0] != 0)


def _blocks(text: str, separator: str) -> Iterator[Block]:
    lines, done = _lines(text), 0
    if separator == WHITESPACE:
        while rows := list(map(_split_on_spaces, islice(lines, limits.BLOCK_ROWS))):
            yield Block(range(done + 1, done + len(rows) + 1), rows)
            done += len(rows)
        return
    if '"' in text:
        # A quote in a comment opens no cell.
        lines = (
            line.replace('"', "") if line[0] == "#" and is_comment(line.split(separator)) else line
            for line in lines
        )
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    quotes_gaps = '\n""\n' in text
    while True:
        rows = []
        try:
            rows.extend(islice(reader, limits.BLOCK_ROWS))
        except csv.Error:
            line = done + sum(1 + "".join(row).count("\n") for row in rows) + 1
            raise ValueError(f"line {line}: a cell is too long; is a quote left open?") from None
        if not rows:
            return
        if not quotes_gaps and [""] in rows:
            # A line of spaces is an empty row, though the csv module gives it one empty cell.
            rows = [[] if row == [""] else row for row in rows]
        # An open quote on the last line takes in its line feed and no further line.
        if reader.line_num - done == len(rows) and "\n" not in "".join(rows[-1]):
            yield Block(range(done + 1, reader.line_num + 1), rows)
        else:
            yield _unfold(rows, done + 1, separator)
        done = reader.line_num


def _unfold(rows: list[Row], line: int, separator: str) -> Block:
    """Number the rows of a block in which quoted cells run over several lines."""
    lines = []
    for row in rows:
        lines.append(line)
        inner = [part for cell in row for part in cell.split("\n")[1:]]
        if sum(has_number(part.split(separator)) for part in inner) > len(inner) / 3:
            raise ValueError(f"line {line}: a quote is left open, and swallows the rows after it")
        line += 1 + len(inner)
    return Block(lines, [[cell.replace("\n", " ") for cell in row] for row in rows])
