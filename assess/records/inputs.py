"""The input rows, one frozen type per kind. Field names are the store's column names."""

from dataclasses import dataclass
from typing import Literal

from assess.language.text import span

Quality = Literal["reported", "derived", "suspect"]
DataType = Literal["observer", "estimate", "count", "logbook", "self-report", "stranding"]

# A standing under the Endangered Species Act, depletion under the MMPA, or one of each.
_LISTINGS = ("threatened", "endangered", "proposed")
DESIGNATIONS = ("depleted", *_LISTINGS, *(f"{listing}; depleted" for listing in _LISTINGS))


@dataclass(frozen=True, kw_only=True)
class Row:
    """What every input row carries. The ids are 0 until the row is stored."""

    stock: str
    reference: str | None = None
    note: str | None = None
    quality: Quality = "reported"
    row_id: int = 0
    file_id: int = 0


@dataclass(frozen=True, kw_only=True)
class Period(Row):
    """A row about one year or a pooled span of years."""

    year_start: int
    year_end: int

    @property
    def year(self) -> int:
        """A pooled span stands at its middle year, rounded down."""
        return (self.year_start + self.year_end) // 2

    @property
    def pooled(self) -> bool:
        return self.year_end > self.year_start

    @property
    def years(self) -> str:
        return span(self.year_start, self.year_end)


@dataclass(frozen=True, kw_only=True)
class Stock(Row):
    name: str
    name_es: str | None = None
    scientific_name: str | None = None
    aliases: str | None = None  # separated by semicolons
    taxon: Literal["cetacean", "manatee", "pinniped", "sea-otter"] | None = None
    designation: str | None = None  # one of DESIGNATIONS
    exploitation_start: int | None = None
    simulated: bool = False
    regime: Literal["aidcp", "nmfs"] | None = None
    renamed_to: str | None = None  # the stock that continues this one's published history

    @property
    def designations(self) -> tuple[str, ...]:
        return tuple(self.designation.split("; ")) if self.designation else ()

    @property
    def alias_list(self) -> tuple[str, ...]:
        return tuple(alias.strip() for alias in (self.aliases or "").split(";") if alias.strip())


@dataclass(frozen=True, kw_only=True)
class Survey(Period):
    """At least one of `cv` and `se` is present, and above zero. A count, which is a minimum, has neither."""

    estimate: float
    cv: float | None = None
    se: float | None = None
    series: str = "absolute"
    kind: Literal["absolute", "index", "count"] = "absolute"
    from_run_id: int | None = None
    cv_basis: str | None = None  # how the CV was derived, where the file did not state one
    extent: Literal["whole", "part"] | None = None  # of the stock's range; the parts of one period add up

    @property
    def relative_error(self) -> float:
        """The CV, from the standard error where there is one, since it is printed with more digits."""
        if self.kind == "count":
            return 0.0
        if self.se is not None:
            return self.se / self.estimate
        if self.cv is None:
            raise ValueError(f"the {self.years} survey of {self.stock} has neither a CV nor an SE")
        return self.cv

    @property
    def standard_error(self) -> float:
        return self.se if self.se is not None else self.relative_error * self.estimate


@dataclass(frozen=True, kw_only=True)
class Kill(Row):
    year: int
    kill: float
    cv: float | None = None
    se: float | None = None
    source: str = ""
    error_group: str | None = None
    cv_basis: str | None = None
    lower: float | None = None  # with `upper`, a range; alone, a floor
    upper: float | None = None
    multiplier: float | None = None  # for animals lost or unseen
    multiplier_sd: float | None = None
    category: str | None = None
    first_year: int | None = None  # where `kill` is the yearly mean from this year to `year`
    data_type: DataType | None = None
    coverage: float | None = None  # the share of the effort that observers watched
    observed_count: float | None = None  # the kill that they saw
    shared_with: str | None = None  # the other stocks that these animals may belong to
    share: float | None = None  # the part of them that is this stock's; with none, it is charged in full

    @property
    def span(self) -> range:
        return range(self.first_year or self.year, self.year + 1)

    @property
    def standard_error(self) -> float | None:
        if self.se is not None:
            return self.se
        return None if self.cv is None else self.cv * self.kill


@dataclass(frozen=True, kw_only=True)
class ReproductiveSample(Period):
    """Females by state, and males. Proportions have no sample size. A blank population is the stock."""

    population: str = ""
    pregnant: float
    resting: float
    lactating: float
    pregnant_lactating: float
    unclassified: float = 0.0
    immature: float
    males: float
    basis: Literal["counts", "proportions"] = "counts"
    gestation_months: float | None = None


@dataclass(frozen=True, kw_only=True)
class Specimen(Period):
    """One animal. A female always has a state; a male's is not used."""

    population: str = ""
    specimen: str
    sex: Literal["female", "male"]
    state: (
        Literal["immature", "pregnant", "resting", "lactating", "pregnant_lactating", "unclassified"] | None
    ) = None
    length: float | None = None  # cm
    set_id: str | None = None
    set_kill: int | None = None


@dataclass(frozen=True, kw_only=True)
class GrowthPoint(Row):
    """A point on a curve of length at age."""

    population: str = ""
    age: float  # years
    length: float  # cm


@dataclass(frozen=True, kw_only=True)
class Rates(Row):
    """Published reproductive rates. A row may give the age at maturity alone."""

    population: str = ""
    pregnancy_method: int = 1
    age_at_maturity: float
    age_at_maturity_sd: float | None = None
    proportion_mature: float | None = None
    proportion_mature_se: float | None = None
    pregnancy_rate: float | None = None
    pregnancy_rate_se: float | None = None


@dataclass(frozen=True, kw_only=True)
class Composition(Period):
    """Animals in the kill by `age`: `3`, `2-5`, `10+`, or a stage: `calf`, `juvenile`, `mature`."""

    age: str
    count: float
    effective_n: float | None = None


@dataclass(frozen=True, kw_only=True)
class Stratum(Period):
    stratum: str
    area: float  # km²


@dataclass(frozen=True, kw_only=True)
class Leg(Period):
    stratum: str
    leg: str
    effort: float  # km


@dataclass(frozen=True, kw_only=True)
class Sighting(Period):
    """A school. With no stratum and leg it serves the detection function only.

    `identity` says whether it is of this stock, of another, or unidentified. `groups` names, with
    semicolons, the wider groups that it is known to belong to (`spinner;dolphin`); blank means all.
    """

    stratum: str = ""
    leg: str = ""
    sighting: str
    distance: float  # perpendicular, km
    size: float | None = None
    identity: Literal["stock", "other", "unidentified"] = "stock"
    groups: str | None = None
    distance_begin: float | None = None  # the ends of the bin, km, where distances were recorded in bins
    distance_end: float | None = None


@dataclass(frozen=True, kw_only=True)
class Setting(Row):
    parameter: str  # METHOD.PARAMETER
    value: str


@dataclass(frozen=True, kw_only=True)
class Limit(Row):
    """A stock mortality limit, in force from `year` until a later one replaces it."""

    year: int
    sml: float


@dataclass(frozen=True, kw_only=True)
class Published(Row):
    """A value that others computed. `publication` is its short citation."""

    publication: str
    method: str
    quantity: str
    year: int
    value: float
    lower: float | None = None
    upper: float | None = None


@dataclass(frozen=True, kw_only=True)
class Narrative(Row):
    """An author's Markdown for one section of a report. A blank stock means the whole report.

    `images` is a JSON object that holds a data URI for each image that the text shows.
    """

    section: str
    lang: str = "en"
    text: str
    images: str | None = None
