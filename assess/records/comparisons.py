"""How two runs differ."""

from dataclasses import dataclass
from typing import Any, Literal

from assess.records.loading import RowChange
from assess.records.runs import Run

Cause = Literal["new data", "revised data", "assessment year", "settings", "seed", "software", "combined"]


@dataclass(frozen=True)
class ParameterChange:
    parameter: str  # METHOD.PARAMETER
    before: Any
    after: Any


@dataclass(frozen=True)
class Step:
    """A limit before and after one cause is applied. None means that the method gave no limit."""

    cause: Cause
    before: float | None
    after: float | None

    @property
    def change(self) -> float:
        """No limit counts as zero, so that the steps add up when a limit appears or goes."""
        return (self.after or 0) - (self.before or 0)


@dataclass(frozen=True)
class LimitChange:
    """One method's `sml` or `pbr` in two runs. Each step starts where the one before it ended."""

    method: str
    quantity: str
    before: float | None
    after: float | None
    steps: tuple[Step, ...]


@dataclass(frozen=True)
class Comparison:
    before: Run
    after: Run
    rows: tuple[RowChange, ...]
    parameters: tuple[ParameterChange, ...]
    limits: tuple[LimitChange, ...]
