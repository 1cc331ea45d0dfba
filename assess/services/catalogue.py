"""What the program offers, with no store: its methods, their parameters, and the blank input files."""

from dataclasses import dataclass
from pathlib import Path

from assess.errors import AssessError
from assess.methods.engine.registry import all_methods, method_named
from assess.methods.engine.settings import written_value
from assess.methods.engine.summaries import summarise
from assess.records.kinds import kind_named
from assess.records.runs import MethodRun


@dataclass(frozen=True)
class ParameterListing:
    """`default` is written as `--set` takes it; `auto` leaves the value to the data."""

    name: str
    default: str
    allowed: str
    meaning: str


@dataclass(frozen=True)
class MethodListing:
    name: str
    title: str
    description: str
    parameters: tuple[ParameterListing, ...]


def list_methods(name: str | None = None) -> list[MethodListing]:
    """Every method, or the one named, with its parameters."""
    return [
        MethodListing(
            method.name,
            method.title.en,
            method.description,
            tuple(
                ParameterListing(
                    p.name, written_value(f"{method.name}.{p.name}", p.default), p.allowed, p.meaning
                )
                for p in method.parameters
            ),
        )
        for method in (all_methods().values() if name is None else [method_named(name)])
    ]


def summary_lines(result: MethodRun) -> list[str]:
    return summarise(result) if result.has_result else []


def blank_file(kind: str) -> tuple[str, list[tuple[str, bool, str]]]:
    """The blank CSV, and each column's name, whether it is required, and its meaning."""
    from assess import ingest

    name = kind_named(kind).name
    return ingest.template(name), ingest.describe(name)


def save_blank_file(kind: str, path: Path) -> None:
    blank, _ = blank_file(kind)
    try:
        with path.open("x", encoding="utf-8", newline="") as file:
            file.write(blank)
    except OSError as error:
        raise AssessError(f"Cannot write {path}: {error.strerror}.") from None
