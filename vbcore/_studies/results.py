"""What a study returns: an array for each case and column, and the runs that failed."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from vbcore._studies.chunks import Chunk, Outcome

if TYPE_CHECKING:
    import pandas as pd

Columns = dict[str, np.ndarray]


class Failure(NamedTuple):
    """A run that raised, and its message."""

    case: str
    run: int
    error: str


@dataclass(frozen=True, eq=False, repr=False)
class Results(Mapping[str, Columns]):
    """The results of a study: ``results[label][column]`` is a float array in run order.

    Attributes
    ----------
    failures : tuple of (case, run, error)
        The runs that raised. They, and no others, are NaN in the arrays.
    """

    _cases: dict[str, Columns]
    _runs: int
    failures: tuple[Failure, ...]

    def __getitem__(self, label: str) -> Columns:
        if label not in self._cases:
            raise KeyError(f"no case {label!r}; the cases are {list(self._cases)}")
        return self._cases[label]

    def __iter__(self) -> Iterator[str]:
        return iter(self._cases)

    def __len__(self) -> int:
        return len(self._cases)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Results)
            and self.failures == other.failures
            and all_columns(self) == all_columns(other)
            and list(self) == list(other)
            and np.array_equal(_matrix(self), _matrix(other), equal_nan=True)
        )

    def __repr__(self) -> str:
        return f"Results(cases={len(self)}, runs={self._runs}, failures={len(self.failures)})"

    def to_frame(self) -> "pd.DataFrame":
        """Return a pandas frame, one row a run, with `case` and `run` as its first columns."""
        import pandas as pd

        rows = pd.MultiIndex.from_product([list(self), range(self._runs)], names=["case", "run"])
        return pd.DataFrame(_matrix(self), index=rows, columns=all_columns(self)).reset_index()


def all_columns(cases: Mapping[str, Iterable[str]]) -> list[str]:
    """Name the columns of all the cases, in order of first appearance."""
    return list(dict.fromkeys(column for columns in cases.values() for column in columns))


def case_matrix(case: Columns, columns: Sequence[str], runs: int) -> np.ndarray:
    """Lay out a case as (runs, columns), with NaN under the columns that it lacks."""
    matrix = np.full((runs, len(columns)), np.nan)
    for position, column in enumerate(columns):
        matrix[:, position] = case.get(column, np.nan)
    return matrix


def _matrix(results: Results) -> np.ndarray:
    columns = all_columns(results)
    return np.vstack([case_matrix(case, columns, results._runs) for case in results.values()])


def assemble(chunks: Iterable[Chunk], labels: Iterable[str], runs: int) -> Results:
    """Put chunks, which arrive in any order, into run order."""
    outcomes: dict[str, dict[int, Outcome]] = {label: {} for label in labels}
    for chunk in chunks:
        outcomes[chunk.label].update(chunk.outcomes)
    cases, failures = {}, []
    for label, by_run in outcomes.items():
        ordered = [by_run[run] for run in range(runs)]
        first = next((outcome for outcome in ordered if isinstance(outcome, dict)), {})
        values = np.full((len(first), runs), np.nan)
        for run, outcome in enumerate(ordered):
            if isinstance(outcome, str):
                failures.append(Failure(label, run, outcome))
            elif outcome.keys() != first.keys():
                odd = sorted(outcome.keys() ^ first.keys())
                failures.append(Failure(label, run, f"{odd} are not returned by every run"))
            else:
                values[:, run] = [outcome[column] for column in first]
        cases[label] = dict(zip(first, values, strict=True))
    return Results(cases, runs, tuple(failures))
