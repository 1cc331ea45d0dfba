"""A region's summary table: one row for each stock, as published."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from assess.ingest.common.problems import Log, UnreadableError, quoted
from assess.ingest.regions import printed
from assess.ingest.regions.printed import Figure
from assess.ingest.regions.sheet import IGNORED, Line, Rows, Sheet, Vocabulary
from assess.ingest.regions.stocks import Directory, stock_name
from assess.ingest.values.years import read_year
from assess.records.loading import ReadOptions
from assess.records.regions import FACTOR_LIMITS, PUBLICATION, species_and_area

_KILL = r"(m?si|sim|mort|kill|bycatch|takes?|injur)"
VOCABULARY = Vocabulary(
    {
        "number": r"id|no|row|number",
        "stock": r"species(and)?stock(area|name)?|name",
        "species": r"species(name)?|commonname",
        "area": r"area|stock(area|name|id)?",
        "center": r"(nmfs|science)?(center|centre|ctr)",
        "year": r"(sar|table|report)?year",
        "fishery_kill_cv": r".*fish.*cv|cv.*fish.*",
        IGNORED: rf"(nmfs)?region|(?!total).*(subsistence|native).*|.*{_KILL}totalcv|total{_KILL}cv",
        "fishery_kill": r"(?!.*(non|including)).*(fish|commercial).*",
        "mean_kill": rf".*total.*{_KILL}.*|.*{_KILL}.*total.*|(mean|annual|humancaused)*{_KILL}(ality)?",
        "cv": r"(abundance)?(n(best|est)?)?cv(of)?(n(best|est)?)?",
        "nmin": r"(abundance)?nmin|minimum(population|abundance)(estimate|size)?",
        "n": r"(abundance)?n(best|est)?|(best)?(abundance|population)?(estimate)|abundance|populationsize",
        "rmax": r"rmax|max(imum)?(net)?productivity(rate)?",
        "fr": r"fr|rf|recovery(factor)?(fr)?",
        "pbr": r"pbr|potentialbiologicalremoval(level)?(pbr)?",
        "strategic": r"strategic.*|status",
        "surveys": r".*survey.*",
        "revised_now": r"(revised|updated)(yn|thisyear)",
        "revised": r".*(revis|updat).*",
        "note": r"notes?|comments?|remarks?|footnotes?",
        "reference": r"reference",
    }
)
_FIGURES = ("n", "cv", "nmin", "rmax", "fr", "pbr", "mean_kill", "fishery_kill")


def suits(fields: set[str]) -> bool:
    """A table of surveys may show Nmin and PBR too, but not all that goes with them."""
    return len(fields & {"nmin", "pbr", "rmax", "fr", "strategic", "mean_kill"}) >= 4


def read_summaries(
    sheet: Sheet, options: ReadOptions, directory: Directory, footnotes: Mapping[str, str], log: Log
) -> list[Rows]:
    """The stocks that it defines come first."""
    if not sheet.places.keys() & {"stock", "species", "area"}:
        raise UnreadableError("A summary table needs a column of species or stocks.", sheet.start)
    if "year" not in sheet.places and not (options.year or "").strip().isdigit():
        raise UnreadableError("This is a summary table. Say which year's it is, as in --year 2023.")
    kinds = defined, summaries, published, baselines = tuple(
        map(Rows, ("stocks", "summaries", "published", "baselines"))
    )
    seen: dict[tuple[str, int], int] = {}
    species = ""
    for line in sheet.rows(log):
        if not any(line.text(name) for name in (*_FIGURES, "strategic")):
            log.warn("This row has no figures, and is not read.", line.number)
            continue
        # A species is often printed once, beside the first of its stocks.
        species = line.text("species") or (species if line.text("area") else "")
        name = line.text("stock") or stock_name(species, line.text("area"))
        year = line.read("year", read_year) or (options.year and read_year(options.year.strip()))
        if not (name and year) or (directory.is_shared(name) and not directory.find(name)):
            line.problem(directory.complaint(name) if name and year else "The row needs a stock and a year.")
            continue
        stock = directory.find(name) or directory.define(name, line.number, defined)
        if (first := seen.setdefault((stock, year), line.number)) != line.number:
            line.problem(f"Rows {first} and {line.number} are both of {quoted(name)}.")
            continue
        key = {"stock": stock, "year": year}
        row = _row(line, name, year, options, footnotes)
        summaries.add(line.number, **key, **row)
        for quantity in (*_FIGURES, "us_nmin", "us_pbr", "us_mean_kill", "strategic"):
            if row[quantity] is not None:
                published.add(line.number, **key, **_published(row, quantity))
        if options.as_inputs:
            _check_usable(line, row)
            baselines.add(line.number, **key)
    return list(kinds)


def _row(
    line: Line, name: str, year: int, options: ReadOptions, footnotes: Mapping[str, str]
) -> dict[str, Any]:
    reader = partial(printed.read_figure, decimal_comma=options.decimal == "comma")
    figures = {
        own: line.read(own, reader, needed=False) or Figure() for own in (*_FIGURES, "fishery_kill_cv")
    }
    row: dict[str, Any] = {own: figure.value for own, figure in figures.items()}
    row |= {f"{own}_printed": line.text(own) or None for own in (*_FIGURES, "strategic")}
    row |= {f"us_{own}": figures[own].us for own in ("nmin", "pbr", "mean_kill")}
    for own in ("mean_kill", "fishery_kill"):
        row |= {f"{own}_lower": figures[own].lower, f"{own}_upper": figures[own].upper}
    for cv, of in (("cv", "n"), ("fishery_kill_cv", "fishery_kill")):
        row[cv] = figures[of].cv if row[cv] is None else row[cv]
    row["species"], row["area"] = species_and_area(name)
    notes = [footnotes.get(text, text) for text in line.texts("note")]
    return {
        **row,
        **_dates(line, year),
        "number": line.text("number") or None,
        "center": line.text("center") or None,
        "pbr_undetermined": figures["pbr"].undetermined,
        "strategic": line.read("strategic", printed.read_yes_or_no, needed=False),
        "note": " ".join(notes) or None,
        "reference": line.text("reference") or options.reference,
    }


def _dates(line: Line, year: int) -> dict[str, Any]:
    """Several columns list the recent surveys, of which the estimate dates from the last."""
    surveys = line.texts("surveys")
    if len(surveys) > 1:
        last = max(filter(None, map(printed.year_within, surveys)), default=None)
        span = (last, last)
    else:
        span = line.read("surveys", printed.read_survey_years, needed=False) or (None, None)
    revised = [*line.texts("revised_now"), *line.texts("revised")]
    now = line.text("revised_now").lower().startswith("y")
    return {
        "first_survey_year": span[0],
        "last_survey_year": span[1],
        "surveys_printed": "; ".join(surveys) or None,
        "revised_year": year if now else printed.year_within(" ".join(revised)),
        "revised_printed": "; ".join(revised) or None,
    }


def _published(row: Mapping[str, Any], quantity: str) -> dict[str, Any]:
    return {
        "publication": PUBLICATION,
        "method": "pbr",
        "quantity": quantity,
        "value": float(row[quantity]),
        "lower": row.get(f"{quantity}_lower"),
        "upper": row.get(f"{quantity}_upper"),
        "note": row[f"{quantity.removeprefix('us_')}_printed"],
        "reference": row["reference"],
    }


def _check_usable(line: Line, row: Mapping[str, Any]) -> None:
    for name, (least, most) in FACTOR_LIMITS.items():
        if row[name] is not None and not least <= row[name] <= most:
            message = f"{row[name]:g} is not from {least:g} to {most:g}, so assessments will use the default."
            line.log.warn(message, line.number, line.header(name))
