"""One stock's chapter, under the guidelines' headings in their order (Appendix C)."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from assess.language.text import Text, joined, phrase
from assess.records.regions import species_and_area
from assess.records.runs import MethodRun, Run
from assess.reporting.document.blocks import Block, Paragraph, Section, section
from assess.reporting.document.inline import italic
from assess.reporting.sections import pbr
from assess.reporting.sections.common import notes, sources
from assess.reporting.sections.common.assessment import Assessment, Report, marked_if_simulated
from assess.reporting.sections.common.messages import dressed
from assess.reporting.sections.common.method_section import Topic
from assess.reporting.sections.common.pbr_figures import figures, whole_pbr
from assess.reporting.sections.common.surveys import survey_table
from assess.reporting.sections.common.wording import run_in
from assess.reporting.styles.common import findings
from assess.reporting.styles.common.kill_figure import kill_figure
from assess.reporting.styles.common.method_accounts import briefly, cited, on_topic
from assess.reporting.styles.nmfs import abundance, gaps, mortality, mortality_tables, removal
from assess.reporting.styles.nmfs.judgements import judgements
from assess.reporting.styles.nmfs.status import status

TOPICS: tuple[Topic, ...] = ("abundance", "trend", "productivity", "status")

_TITLES = {
    "stock-definition": gaps.DEFINITION,
    "population-size": phrase("Population Size"),
    "minimum-population": phrase("Minimum Population Estimate"),
    "trend": phrase("Current Population Trend"),
    "productivity": phrase("Current and Maximum Net Productivity Rates"),
    "limits": phrase("Potential Biological Removal"),
    "mortality": phrase("Annual Human-Caused Mortality and Serious Injury"),
    "fisheries": phrase("Fisheries Information"),
    "other-mortality": phrase("Other Mortality"),
    "status": phrase("Status of Stock"),
    "other-factors": gaps.OTHER_FACTORS,
    "references": phrase("References Cited"),
}
# Where each of the method's messages belongs. The rest are about mortality.
_PLACES = {
    code: name
    for name, codes in {
        "population-size": "surveys_overlap areas_added areas_carried areas_unclear",
        "minimum-population": "nmin_given nmin_projected nmin_unadjusted survey_outdated no_trend "
        "kills_since_survey nmin_below_formula",
        "productivity": "no_taxon",
        "limits": "no_survey pbr_share above_us_share pbr_not_enough fr_declining fr_above_default "
        "variance_decides differs_from_published derived suspect",
        "fisheries": "small_sample none_observed",
        "status": "judgement_needed judgement_departs judgement_overruled was_strategic range_decides",
        "": "no_kills no_reason unknown_source",
    }.items()
    for code in codes.split()
}

_STOCK = phrase("{species}: {area} Stock")
_LEAD = phrase("PBR is {pbr} a year, and human-caused mortality and serious injury is {mean_kill}.")
_DEFINED_IN = phrase("Source of the definition: {source}.")
_EXPLOITED = phrase("Exploitation began in {year}.")
_NOT_COMPUTED = phrase("PBR was not computed.")
_CAUTION = phrase("Caution")
_MISSING = run_in(
    phrase("Missing"), phrase("The guidelines require this section, and it has not been written.")
)
_MOST_SURVEYS = 12


def with_one_nmin(run: Run) -> Run:
    """The run without the methods that have an Nmin or a limit of their own."""
    kept = {name: own for name, own in run.methods.items() if name == "pbr" or not own.headline("nmin")}
    return replace(run, methods=kept)


def chapter(report: Report, own: Assessment) -> Section:
    method = own.result("pbr")
    lead = [Paragraph(_lead(method), "lead")] if method and not report.only else []
    if report.narratives.replaces(own.run.stock, "summary"):
        lead = []
    opening = report.narratives.on(own.run.stock, "summary", "introduction")
    blocks: list[Block] = [
        *findings.introduction(own, with_species=False),
        *lead,
        *opening,
        *_headings(report, own),
    ]
    return Section(own.key("stock"), _title(own), blocks)


def _title(own: Assessment) -> Text:
    species, area = species_and_area(own.stock.name)
    latin = own.stock.scientific_name
    name = joined([species if area else own.name, latin and joined(["(", italic(latin), ")"], "")])
    if area is None:
        return name
    return marked_if_simulated(_STOCK.format(species=name, area=area.removesuffix(" stock")), own.stock)


def _lead(method: MethodRun) -> Text:
    written = figures(method.values)
    if {"pbr", "mean_kill"} <= written.keys() and "us_pbr" not in written:
        return joined([_LEAD.format(**written), pbr.status(method)])
    return joined([pbr.limit(method), pbr.mortality(method), pbr.status(method)])


def _headings(report: Report, own: Assessment) -> list[Section]:
    method = own.result("pbr")
    others = Assessment(with_one_nmin(own.run), own.slug)
    unwritten = gaps.unwritten(report, own)
    kills = mortality.sources_of(own, method) if method else []

    def under(name: str, prose: Iterable[Text | Paragraph], *exhibits: Block) -> list[Section]:
        """An author can replace the prose, but not a caution, a judgement or a table."""
        stock = own.run.stock
        blocks: list[Block] = []
        if not report.narratives.replaces(stock, name):
            blocks += _paragraphs([*prose, *_messages(own, method, name, "assumption", "note")])
            blocks += _paragraphs(_messages(own, method, name, "data"))
        blocks += report.narratives.on(stock, name, *["reproduction"] * (name == "productivity"))
        blocks += judgements(own, method, name) if method else ()
        if flags := _messages(own, method, name, "flag"):
            blocks.append(Paragraph(run_in(_CAUTION, *flags), "notice"))
        blocks += [Paragraph(_MISSING, "notice")] * (name in unwritten)
        return section(own.key(name), _TITLES[name], [*blocks, *exhibits])

    not_run = (
        joined([_NOT_COMPUTED, notes.why_missing(own, "pbr")]) if "pbr" in own.run.methods else _NOT_COMPUTED
    )
    return [
        *under("stock-definition", _definition(own)),
        *under(
            "population-size",
            [abundance.size(own, method)],
            *(() if _many_surveys(own) and report.appendices == "all" else survey_table(own)),
            *on_topic(others, "abundance"),
            *under("minimum-population", [abundance.minimum(method)] if method else []),
            *under("trend", [abundance.trend(method)], *abundance.survey_figure(own, method)),
        ),
        *under(
            "productivity",
            [removal.productivity(method)] if method else [],
            *briefly(others, ["productivity"], told=others.run.methods, shown=()),
        ),
        *under(
            "limits",
            [removal.removal(method) if method else not_run],
            *(removal.shares_table(own, method) if method else ()),
            *removal.history_table(own),
        ),
        *under(
            "mortality",
            [mortality.overall(method, kills) if method and kills else _kills_alone(own)],
            *(_kill_figure(own, method) if method else ()),
            *under(
                "fisheries",
                [mortality.fisheries(own, method, kills)],
                *(mortality_tables.fishery_table(own, method, kills) if method else ()),
            ),
            *under(
                "other-mortality",
                [mortality.other(own, kills)],
                *(mortality_tables.other_table(own, method, kills) if method else ()),
                *(mortality_tables.injury_table(own, method) if method else ()),
            ),
        ),
        *under("status", status(own, method), *on_topic(others, "status")),
        *under("other-factors", []),
        *under("references", sources.references([own], {sources.NMFS, *cited(others, TOPICS)})),
    ]


def _paragraphs(prose: Sequence[Text | Paragraph]) -> list[Paragraph]:
    """The paragraphs as they are, and then the loose sentences as one."""
    loose = [text for text in prose if isinstance(text, Text)]
    return [text for text in prose if isinstance(text, Paragraph)] + [Paragraph(joined(loose))] * bool(loose)


def _messages(own: Assessment, method: MethodRun | None, name: str, *kinds: str) -> list[Text]:
    return [
        dressed(own, message.finding)
        for message in (method.messages if method else ())
        if message.kind in kinds and _PLACES.get(message.code, "mortality") == name
    ]


def _many_surveys(own: Assessment) -> bool:
    return len(own.data.surveys) > _MOST_SURVEYS


def long_tables(own: Assessment) -> Iterator[Block]:
    """What would interrupt the text, for the appendix."""
    if _many_surveys(own):
        yield from survey_table(own)
    yield from on_topic(own, "productivity")


def _definition(own: Assessment) -> Iterator[Text]:
    stock = own.stock
    sentences = [
        _EXPLOITED.format(year=stock.exploitation_start) if stock.exploitation_start else None,
        _DEFINED_IN.format(source=sources.users_words(stock.reference)) if stock.reference else None,
        sources.users_words(stock.note) if stock.note else None,
    ]
    if any(sentences):
        yield joined(sentences)


def _kills_alone(own: Assessment) -> Text:
    return _NOT_COMPUTED if own.kills or own.data.cases else findings.NO_KILLS


def _kill_figure(own: Assessment, method: MethodRun) -> Iterator[Block]:
    """Only where the yearly kills are the whole of the mortality, and reach back before its mean."""
    adjusted = any(kill.first_year or kill.multiplier or kill.share for kill in own.data.kills)
    finding, limit = pbr.mortality(method), whole_pbr(method.values)
    if (
        finding
        and len(own.kills) > 1 + method.parameters["years"].effective
        and not (adjusted or own.data.cases)
    ):
        levels = {} if limit is None else {joined(["PBR:", figures(method.values)["pbr"]]): limit}
        yield from kill_figure(own, finding, levels, with_limits=False)
