"""A fitted model's priors against its posteriors, and the checks on its sampler and its fit."""

from functools import partial

from assess.language.grammar import lower
from assess.language.text import Number, Text, as_text, join, joined, phrase
from assess.records.runs import MethodRun
from assess.reporting.document.blocks import Column, Figure, Row, Table
from assess.reporting.document.cells import estimate, number, words
from assess.reporting.document.charts import ACCENT, BAND, DASHES, INK, Chart, columns
from assess.reporting.document.inline import code
from assess.reporting.document.numbers import (
    Format,
    decimals,
    percent,
    probability,
    rough,
    significant,
    whole,
)
from assess.reporting.sections.common.assessment import Assessment, at, facts

_PARAMETERS: dict[str, tuple[Text, Format]] = {
    "k": (phrase("Carrying capacity"), rough),
    "target_n": (phrase("Abundance in the target year"), rough),
    "r": (phrase("Maximum growth rate"), decimals(3)),
    "lambda_max": (phrase("Maximum growth factor"), decimals(3)),
    "adult_survival": (phrase("Adult survival"), decimals(3)),
    "sigma2": (phrase("Process variance"), decimals(4)),
    "initial_depletion": (phrase("First relative size"), decimals(2)),
    "extra_cv": (phrase("Extra survey CV"), decimals(2)),
    "mnpl": (as_text("MNPL"), decimals(2)),
    "process_sd": (phrase("Process error"), decimals(3)),
}
_CHECKS = {
    "survey_spread": phrase("the spread of the surveys"),
    "survey_outlier": phrase("the worst survey"),
    "survey_runs": phrase("runs of residuals"),
    "process_drift": phrase("drift in the process error"),
    "process_jump": phrase("jumps in abundance"),
    "process_variance": phrase("the process variance"),
    "composition": phrase("the age composition"),
}
_TABLE = phrase("{stock}: parameters of the {model}, as medians with 95% limits.")
_OVERLAP = phrase("An overlap near 100% means that the data changed the prior little.")
_SAMPLER = phrase(
    "The sampler gave {ess} effective draws from {draws}{pareto}, and Nmin has a Monte Carlo error of "
    "{error}."
)
_PARETO = phrase(" (Pareto k {k})")
_PREDICTIVE = phrase("Posterior predictive p-values, for which a very small one marks a misfit: {checks}.")
_FOR = phrase("{p} for {check}")
_FIGURE = phrase("{stock}: prior (broken line) and posterior (shaded) distributions in the {model}.")
_FINDING = phrase("The posterior overlaps the prior by {overlaps}.")


def _names(method: MethodRun) -> list[str]:
    return [str(row.dimensions["parameter"]) for row in method.part("parameters", "parameters_prior")]


def _described(name: str) -> tuple[Text, Format]:
    return _PARAMETERS.get(name, (as_text(name), significant))


def parameter_table(own: Assessment, method: MethodRun) -> Table:
    likeliest = "ml_k" in method.values
    headings = [
        Column(phrase("Parameter"), numeric=False),
        Column(phrase("Prior")),
        Column(phrase("Posterior")),
        *([Column(phrase("Maximum likelihood"))] if likeliest else []),
        Column(phrase("Overlap")),
        Column(phrase("Effective draws")),
    ]
    rows = []
    for name in _names(method):
        label, form = _described(name)
        prior, posterior = (
            method.part("parameters", f"parameters_{n}", parameter=name)[0] for n in ("prior", "posterior")
        )
        found = facts(method, "parameters", parameter=name)
        best = [number(method.values[f"ml_{name}"], form)] if likeliest else []
        cells = [estimate(prior, form, stacked=True), estimate(posterior, form, stacked=True), *best]
        rows.append(Row([words(label), *cells, number(found["overlap"], percent), number(found["ess"])]))
    caption = _TABLE.format(stock=own.name, model=lower(method.title))
    remark = joined([_OVERLAP, _sampler(method), _predictive(method)])
    return Table(own.key(method.method, "parameters"), caption, headings, rows, remark)


def _sampler(method: MethodRun) -> Text:
    values = method.values
    return _SAMPLER.format(
        ess=whole(values["ess"]),
        draws=whole(values["draws"]),
        pareto="" if values["pareto_k"] is None else _PARETO.format(k=decimals(2)(values["pareto_k"])),
        error=Number(values["nmin_mc_error"] or 0.0, ".2%"),
    )


def _predictive(method: MethodRun) -> Text:
    checks = ((str(row.dimensions["check"]), row.value) for row in method.part("checks", "checks_p"))
    listed = (
        _FOR.format(p=probability(p), check=_CHECKS.get(name) or code(name))
        for name, p in checks
        if p is not None
    )
    return _PREDICTIVE.format(checks=join(listed))


def prior_figure(own: Assessment, method: MethodRun) -> Figure:
    overlaps = [
        _FOR.format(
            p=percent(facts(method, "parameters", parameter=name)["overlap"]),
            check=lower(_described(name)[0]),
        )
        for name in _names(method)
    ]
    caption = _FIGURE.format(stock=own.name, model=lower(method.title))
    finding = _FINDING.format(overlaps=join(overlaps))
    return Figure(own.key(method.method, "priors"), caption, finding, partial(_draw, method), height=1.25)


def _draw(method: MethodRun, chart: Chart) -> None:
    names = _names(method)
    panels = chart.panels(*[1] * len(names), left=0.2, right=0.2, gap=0.35, top=0.05, bottom=0.55)
    width = min(27, 110 // len(names))
    for axes, name in zip(panels, names, strict=True):
        prior, posterior = (
            method.part("density", f"density_{n}", parameter=name) for n in ("prior", "posterior")
        )
        x = [at(row, "x") for row in prior]
        axes.fill_between(x, columns(posterior)[0], facecolor=BAND, edgecolor=ACCENT, linewidth=0.8)
        axes.plot(x, columns(prior)[0], color=INK, linewidth=0.9, linestyle=DASHES[1])
        axes.set(yticks=[], ylim=(0, None), xlim=(x[0], x[-1]))
        axes.spines["left"].set_visible(False)
        unit, suffix = chart.unit(x[-1])
        chart.scale(
            axes.xaxis, chart.words(joined([_described(name)[0], suffix], ""), width), unit=unit, ticks=3
        )
