"""One stock, under the guidelines' headings in their order."""

from collections.abc import Iterator

from assess.language.text import Text, joined, phrase
from assess.records.runs import MethodRun
from assess.reporting.document.blocks import Block, Paragraph, Section, section
from assess.reporting.document.inline import italic, reference
from assess.reporting.document.numbers import decimals, exact, whole
from assess.reporting.sections import pbr
from assess.reporting.sections.common import notes, sources
from assess.reporting.sections.common.assessment import Assessment, Report
from assess.reporting.sections.common.messages import coded, messages
from assess.reporting.sections.common.method_section import Topic
from assess.reporting.sections.common.surveys import basis, survey_table
from assess.reporting.styles.common import findings, parts
from assess.reporting.styles.common.kill_figure import kill_figure
from assess.reporting.styles.common.method_accounts import caution, cited, on_topic
from assess.reporting.styles.nmfs.mortality import mortality_table

TOPICS: tuple[Topic, ...] = ("abundance", "trend", "productivity", "status")

_DEFINITION = phrase("Stock Definition and Geographic Range")
_SIZE = phrase("Population Size")
_MINIMUM = phrase("Minimum Population Estimate")
_TREND = phrase("Current Population Trend")
_PRODUCTIVITY = phrase("Current and Maximum Net Productivity Rates")
_PBR = phrase("Potential Biological Removal")
_MORTALITY = phrase("Human-Caused Mortality and Serious Injury")
_STATUS = phrase("Status of Stock")

_OF_SPECIES = phrase("This is a stock of {species}.")
_DEFINED_IN = phrase("Source of the definition: {source}.")
_EXPLOITED = phrase("Exploitation began in {year}.")
_ESTIMATE = phrase("The best estimate of abundance is {n} (CV {cv}), from {basis} ({table}).")
_ON_RECORD = phrase("{table} lists the surveys on record.")
_NO_SURVEY = phrase("No estimate of abundance is on record.")
_NMIN = phrase("The minimum population estimate, Nmin, is {nmin}.")
_PERCENTILE = phrase("It is the 20th percentile of the log-normal distribution of the abundance estimate.")
_NO_NMIN = phrase("Nmin is undetermined.")
_NO_TREND = phrase("No empirical trend is estimated.")
_DEFAULT_RMAX = phrase(
    "The maximum net productivity rate, Rmax, is taken as {rmax}, the guidelines' default (NMFS 2023)."
)
_SET_RMAX = phrase("The maximum net productivity rate, Rmax, is set to {rmax} for this stock.")
_FORMULA = phrase(
    "Potential biological removal (PBR) is the product of Nmin, half of Rmax, and a recovery factor."
)
_NOT_COMPUTED = phrase("PBR was not computed.")
_FISHERY = {
    True: phrase(
        "Fishery mortality and serious injury is no more than 10% of PBR, so it can be considered "
        "insignificant and approaching a zero rate."
    ),
    False: phrase(
        "Fishery mortality and serious injury is above 10% of PBR, so it cannot be considered insignificant "
        "and approaching a zero rate."
    ),
    None: None,
}
_MOST_SURVEYS = 12
_NMIN_ASSUMPTIONS = ("nmin_given", "nmin_projected")


def headings(report: Report, own: Assessment) -> list[Section]:
    def under(key: str, title: Text, blocks: list[Block], *later: Section) -> list[Section]:
        written = report.narratives.on(own.run.stock, *key.split())
        return section(own.key(key.split()[0]), title, [*blocks, *written, *later])

    method = own.result("pbr")
    works = sources.references([own], {sources.NMFS, *cited(own, TOPICS)})
    return [
        *under("stock-definition", _DEFINITION, [*_definition(own)]),
        *under(
            "population-size",
            _SIZE,
            [
                _abundance(own, method),
                *(() if _many_surveys(own) else survey_table(own)),
                *on_topic(own, "abundance"),
            ],
            *under("minimum-population", _MINIMUM, [_minimum(own, method)] if method else []),
            *under("trend", _TREND, [*_no_trend(own), *on_topic(own, "trend")]),
        ),
        *under("productivity reproduction", _PRODUCTIVITY, [*_rmax(method), *on_topic(own, "productivity")]),
        *under("limits", _PBR, [*_removal(own, method)]),
        *under("mortality", _MORTALITY, [*_mortality(own, method)]),
        *under("status", _STATUS, [*_status(own, method), *on_topic(own, "status")]),
        *under("references", parts.REFERENCES, [*works]),
    ]


def _many_surveys(own: Assessment) -> bool:
    return len(own.data.surveys) > _MOST_SURVEYS


def long_tables(own: Assessment) -> Iterator[Block]:
    """Those that would interrupt the text, for the appendix."""
    if _many_surveys(own):
        yield from survey_table(own)


def _definition(own: Assessment) -> Iterator[Paragraph]:
    stock = own.stock
    sentences = [
        _OF_SPECIES.format(species=italic(stock.scientific_name.removesuffix(".")))
        if stock.scientific_name
        else None,
        _EXPLOITED.format(year=stock.exploitation_start) if stock.exploitation_start else None,
        _DEFINED_IN.format(source=sources.users_words(stock.reference)) if stock.reference else None,
        sources.users_words(stock.note) if stock.note else None,
    ]
    if any(sentences):
        yield Paragraph(joined(sentences))


def _abundance(own: Assessment, method: MethodRun | None) -> Paragraph:
    table = reference(own.key("surveys"))
    if method is None or "n" not in method.values:
        absolute = any(survey.kind == "absolute" for survey in own.data.surveys)
        listed = _ON_RECORD.format(table=table) if own.data.surveys else None
        return Paragraph(joined([None if absolute else _NO_SURVEY, listed]))
    values = method.values
    best = _ESTIMATE.format(
        n=whole(values["n"]), cv=decimals(2)(values["cv"]), basis=basis(method), table=table
    )
    return Paragraph(joined([best, *coded(own, method, "surveys_overlap")]))


def _minimum(own: Assessment, method: MethodRun) -> Paragraph:
    if (nmin := method.values["nmin"]) is None:
        return Paragraph(_NO_NMIN)
    return Paragraph(
        joined([_NMIN.format(nmin=whole(nmin)), *(coded(own, method, *_NMIN_ASSUMPTIONS) or [_PERCENTILE])])
    )


def _no_trend(own: Assessment) -> Iterator[Paragraph]:
    if own.result("trend") is None:
        yield Paragraph(joined([_NO_TREND, notes.why_missing(own, "trend")]))


def _rmax(method: MethodRun | None) -> Iterator[Paragraph]:
    if method:
        text = _DEFAULT_RMAX if method.parameters["rmax"].value is None else _SET_RMAX
        yield Paragraph(text.format(rmax=exact(method.values["rmax"])))


def _removal(own: Assessment, method: MethodRun | None) -> Iterator[Paragraph]:
    if method is None:
        yield Paragraph(joined([_NOT_COMPUTED, notes.why_missing(own, "pbr")]))
        return
    yield Paragraph(joined([_FORMULA, pbr.limit(method), *coded(own, method, "pbr_share")]))
    yield from caution(own, method)


def _mortality(own: Assessment, method: MethodRun | None) -> Iterator[Block]:
    if not own.kills:
        yield Paragraph(findings.NO_KILLS)
        return
    finding = (method and pbr.mortality(method)) or findings.mortality(own)
    levels = {}
    if method:
        remarks = messages(own, method, "note", "data", but=["surveys_overlap"])
        yield Paragraph(joined([finding, *remarks]))
        yield mortality_table(own, method)
        if (limit := method.values["pbr"]) is not None:
            levels[joined(["PBR:", decimals(pbr.places(method)[0])(limit)])] = limit
    else:
        yield Paragraph(finding)
    if len(own.kills) > 1 + (method.parameters["years"].effective if method else 0):
        yield from kill_figure(own, finding, levels, with_limits=False)


def _status(own: Assessment, method: MethodRun | None) -> Iterator[Paragraph]:
    if method:
        yield Paragraph(joined([pbr.status(method), _FISHERY[method.values["fishery_insignificant"]]]))
    yield Paragraph(findings.depletion(own))
