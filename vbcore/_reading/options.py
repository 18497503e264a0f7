"""The reader's options, checked before any file is opened."""

from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral, Real

from vbcore._reading.grid import shape_of
from vbcore._reading.numbers import decimal_marks, to_float

NaValues = Iterable[str | float] | str | float | None


@dataclass(frozen=True)
class Options:
    """The keywords of `read_series`."""

    column: str | int | None = None
    missing: str = "error"
    sheet: str | None = None
    decimal: str | None = None
    na_values: NaValues = None

    def __post_init__(self) -> None:
        if isinstance(self.column, bool) or not isinstance(self.column, str | Integral | None):
            raise TypeError(f"column must be a name or a position from 1, not {self.column!r}")
        if not isinstance(self.sheet, str | None):
            raise TypeError(f"sheet must be a name, not {self.sheet!r}")
        for name, allowed in (("missing", ("error", "drop")), ("decimal", (".", ",", None))):
            value = getattr(self, name)
            if not isinstance(value, str | None) or value not in allowed:
                error = ValueError if isinstance(value, str) else TypeError
                raise error(f"{name} must be {allowed[0]!r} or {allowed[1]!r}, not {value!r}")

    def missing_codes(self) -> tuple[set[str], list[float]]:
        """`na_values` as cells to match by their text, and numbers to match by their value."""
        given = self.na_values
        if given is None:
            return set(), []
        codes = (
            list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        )
        words, numbers = set(), []
        for code in codes:
            if isinstance(code, Real):
                numbers.append(float(code))
            elif not isinstance(code, str):
                raise TypeError(f"na_values must hold numbers or strings, not {code!r}")
            elif marks := decimal_marks(shape_of(code)):
                numbers.append(to_float(code, marks[0]))
            elif code.strip():
                words.add(code.strip())
        return words, numbers
