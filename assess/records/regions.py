"""The rows that an NMFS region keeps: its published summary tables, and its lists of cases."""

from dataclasses import dataclass

from assess.records.inputs import Row

PUBLICATION = "NMFS summary table"
FACTOR_LIMITS = {"rmax": (0.001, 0.5), "fr": (0.1, 1.0)}


@dataclass(frozen=True, kw_only=True)
class Summary(Row):
    """A stock's row of the summary table of `year`. Each `_printed` field holds a cell's own text.

    As for a kill, a floor has a `_lower` alone, a ceiling an `_upper` alone, and a range stands at its
    middle. A figure that is printed only for U.S. waters is both the figure and its `us_` part.
    """

    year: int
    number: str | None = None  # the row's own, where the table numbers them
    species: str | None = None
    area: str | None = None
    center: str | None = None
    n: float | None = None
    cv: float | None = None
    nmin: float | None = None
    rmax: float | None = None
    fr: float | None = None
    pbr: float | None = None
    pbr_undetermined: bool = False  # as against unknown, or not printed
    mean_kill: float | None = None
    mean_kill_lower: float | None = None
    mean_kill_upper: float | None = None
    fishery_kill: float | None = None
    fishery_kill_lower: float | None = None
    fishery_kill_upper: float | None = None
    fishery_kill_cv: float | None = None
    us_nmin: float | None = None
    us_pbr: float | None = None
    us_mean_kill: float | None = None
    strategic: bool | None = None
    first_survey_year: int | None = None
    last_survey_year: int | None = None
    revised_year: int | None = None
    n_printed: str | None = None
    cv_printed: str | None = None
    nmin_printed: str | None = None
    rmax_printed: str | None = None
    fr_printed: str | None = None
    pbr_printed: str | None = None
    mean_kill_printed: str | None = None
    fishery_kill_printed: str | None = None
    strategic_printed: str | None = None
    surveys_printed: str | None = None
    revised_printed: str | None = None

    def usable(self, factor: str) -> float | None:
        """Rmax or Fr, unless it is one that no assessment may use."""
        least, most = FACTOR_LIMITS[factor]
        value = getattr(self, factor)
        return value if value is not None and least <= value <= most else None


@dataclass(frozen=True, kw_only=True)
class Baseline(Row):
    """The stock's summary of `year` is an input: it stands wherever nothing newer is on record."""

    year: int


@dataclass(frozen=True, kw_only=True)
class Case(Row):
    """One dead or injured animal. `value` is 1, 0, or an injury's prorated chance of being fatal."""

    year: int
    case_id: str
    source: str = ""
    category: str = "commercial"  # one of `categories.CATEGORIES`
    value: float = 1.0
    against_pbr: bool = True
    month: int | None = None
    day: int | None = None
    initial_injury: str | None = None  # dead, serious, prorated, non-serious or alive
    final_injury: str | None = None
    shared_with: str | None = None  # as for a kill
    share: float | None = None

    @property
    def counted(self) -> float:
        return self.value * (1 if self.share is None else self.share) if self.against_pbr else 0.0

    @property
    def non_serious(self) -> bool:
        return self.final_injury == "non-serious"

    @property
    def averted(self) -> bool:
        """A serious injury that people, or the animal itself, made non-serious."""
        return self.non_serious and self.initial_injury in ("serious", "prorated")


@dataclass(frozen=True, kw_only=True)
class CaseYear(Row):
    """A list of cases covers the stock in `year`, so having none is a zero."""

    year: int


def species_and_area(name: str) -> tuple[str, str | None]:
    """The regions name a stock `Species (Area)`. Either part may hold brackets of its own."""
    depth = 0
    for at in range(len(name) - 1, 0, -1) if name.endswith(")") else ():
        depth += {")": 1, "(": -1}.get(name[at], 0)
        if depth == 0:
            return name[:at].strip(), name[at + 1 : -1].strip()
    species, _, area = name.partition(" (")
    return (species, area) if area and ")" not in area else (name, None)
