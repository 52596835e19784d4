"""Markdown tables, printed a row at a time so that a long run shows its progress."""

from collections.abc import Sequence
from statistics import geometric_mean


class Table:
    def __init__(self, title: str, heading: str, columns: Sequence[tuple[str, str]]) -> None:
        """Each column is a name and a format for its numbers. A missing number is None."""
        self.formats = [spec for _, spec in columns]
        self.rows: list[Sequence[float | None]] = []
        print(f"\n## {title}\n\n| {heading} | " + " | ".join(name for name, _ in columns) + " |")
        print("|---|" + "--:|" * len(columns), flush=True)

    def add(self, name: str, values: Sequence[float | None]) -> None:
        self.rows.append(values)
        cells = ("-" if value is None else format(value, spec) for value, spec in zip(values, self.formats))
        print(f"| {name} | " + " | ".join(cells) + " |", flush=True)

    def add_means(self) -> None:
        self.add("geometric mean", [mean(column) for column in zip(*self.rows)])


def mean(values: Sequence[float | None]) -> float | None:
    """The geometric mean of the values that are above zero."""
    positive = [value for value in values if value is not None and value > 0]
    return geometric_mean(positive) if positive else None


def ratio(value: float, base: float | None) -> float | None:
    return value / base if base else None
