"""A fitted model's priors against its posteriors, and the checks on its sampler and its fit."""

from functools import partial

from assess.language.text import Text, as_text, join, joined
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
from assess.reporting.sections.common.wording import lower

_PARAMETERS: dict[str, tuple[Text, Format]] = {
    "k": (Text("Carrying capacity", "Capacidad de carga"), rough),
    "target_n": (Text("Abundance in the target year", "Abundancia del año de referencia"), rough),
    "r": (Text("Maximum growth rate", "Tasa máx. de crecimiento"), decimals(3)),
    "lambda_max": (Text("Maximum growth factor", "Factor máx. de crecimiento"), decimals(3)),
    "adult_survival": (Text("Adult survival", "Supervivencia adulta"), decimals(3)),
    "sigma2": (Text("Process variance", "Varianza de proceso"), decimals(4)),
    "initial_depletion": (Text("First relative size", "Tamaño relativo inicial"), decimals(2)),
}
_CHECKS = {
    "survey_spread": Text("the spread of the surveys", "la dispersión de los estudios"),
    "survey_outlier": Text("the worst survey", "el estudio más alejado"),
    "survey_runs": Text("runs of residuals", "las rachas de residuos"),
    "process_drift": Text("drift in the process error", "la deriva del error de proceso"),
    "process_jump": Text("jumps in abundance", "los saltos de abundancia"),
    "process_variance": Text("the process variance", "la varianza de proceso"),
    "composition": Text("the age composition", "la composición por edad"),
}
_TABLE = Text(
    "{stock}: parameters of the {model}, as medians with 95% limits.",
    "{stock}: parámetros del {model}, como medianas con límites de 95\u00a0%.",
)
_OVERLAP = Text(
    "An overlap near 100% means that the data changed the prior little.",
    "Un solapamiento cercano al 100\u00a0% indica que los datos apenas modificaron la distribución previa.",
)
_SAMPLER = Text(
    "The sampler gave {ess} effective draws from {draws}{pareto}, and Nmin has a Monte Carlo error of "
    "{error}.",
    "El muestreo dio {ess} muestras efectivas de {draws}{pareto}, y Nmin tiene un error de Monte Carlo de "
    "{error}.",
)
_PARETO = Text(" (Pareto k {k})", " (k de Pareto {k})")
_PREDICTIVE = Text(
    "Posterior predictive p-values, for which a very small one marks a misfit: {checks}.",
    "Valores p predictivos posteriores, que señalan un mal ajuste si son muy bajos: {checks}.",
)
_FOR = Text("{p} for {check}", "{p} para {check}")
_FIGURE = Text(
    "{stock}: prior (broken line) and posterior (shaded) distributions in the {model}.",
    "{stock}: distribuciones previas (línea discontinua) y posteriores (sombreadas) del {model}.",
)
_FINDING = Text(
    "The posterior overlaps the prior by {overlaps}.",
    "La distribución posterior se solapa con la previa en {overlaps}.",
)


def _names(method: MethodRun) -> list[str]:
    return [str(row.dimensions["parameter"]) for row in method.part("parameters", "parameters_prior")]


def _described(name: str) -> tuple[Text, Format]:
    return _PARAMETERS.get(name, (as_text(name), significant))


def parameter_table(own: Assessment, method: MethodRun) -> Table:
    likeliest = "ml_k" in method.values
    headings = [
        Column(Text("Parameter", "Parámetro"), numeric=False),
        Column(Text("Prior", "Previa")),
        Column(Text("Posterior", "Posterior")),
        *([Column(Text("Maximum likelihood", "Máxima verosimilitud"))] if likeliest else []),
        Column(Text("Overlap", "Solape")),
        Column(Text("Effective draws", "Muestras efectivas")),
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
        error=Text("{error:.2%}", "{error:.2%}").format(error=values["nmin_mc_error"] or 0.0),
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
            axes.xaxis, chart.words(joined([_described(name)[0], suffix], ""), 27), unit=unit, ticks=3
        )
