"""Reasons to doubt a fit: the sampler, the priors, and data that the model could not have given."""

import math
from collections.abc import Mapping

from assess.language.text import Text, join
from assess.methods.common.fitted.fit import Fit
from assess.methods.common.fitted.parameters import UNKNOWN_DEPLETION
from assess.methods.engine.method import Context, Findings
from assess.science.population import diagnostics
from assess.science.population.priors import Uniform
from assess.science.population.sampler import PROMISED_ERROR, Posterior
from assess.science.reference_points import determination

WORST_ERROR = 0.01
LEAST_P_VALUE = 0.01
MOST_COLLAPSED = 0.05

_SAMPLER = Text(
    "The sampler failed its checks even with extra effort (effective draws: {ess:,.0f}; Pareto k: {k:.2f}), "
    "so these numbers may be wrong. Look for surveys that conflict with the kills, or ask for more draws.",
    "El muestreo no superó sus comprobaciones ni con esfuerzo adicional (muestras efectivas: {ess:,.0f}; k "
    "de Pareto: {k:.2f}), por lo que estas cifras pueden ser erróneas. Busque estudios incompatibles con la "
    "mortalidad o pida más muestras (draws).",
)
_BARELY_SURVIVES = Text(
    "The kills are about as many as the stock can bear: with probability {p:.2f} it falls under two "
    "animals, or ends under one year's kill. The result then hangs on the kills being exact. Check them, "
    "the surveys and their units.",
    "La mortalidad roza lo que el stock puede soportar: con probabilidad {p:.2f} este cae por debajo de dos "
    "animales o acaba por debajo de la mortalidad de un año. El resultado depende entonces de que la "
    "mortalidad sea exacta. Revísela, junto con los estudios y sus unidades.",
)
_IMPRECISE = Text(
    "Nmin has a Monte Carlo error of {error:.2%}. Ask for more draws.",
    "Nmin tiene un error de Monte Carlo de {error:.2%}. Pida más muestras (draws).",
)
_MOSTLY_PRIOR = Text(
    "This option is mostly prior: the data do not show how fast the stock is growing. More surveys, or the "
    "early kills, would.",
    "Esta opción depende sobre todo de las distribuciones previas: los datos no indican a qué ritmo crece el "
    "stock. Lo indicarían más estudios o la mortalidad de los primeros años.",
)
_MOSTLY_PRIOR_COMPLETE = Text(
    "This option is mostly prior: the data do not show how fast the stock is growing. More surveys would.",
    "Esta opción depende sobre todo de las distribuciones previas: los datos no indican a qué ritmo crece el "
    "stock. Lo indicarían más estudios.",
)
_UNDETERMINED = Text(
    "Depletion is undetermined: relative size owes more to the priors than to the data (prior share "
    "{share:.0%}).",
    "No puede determinarse si el stock está reducido: el tamaño relativo debe más a las distribuciones "
    "previas que a los datos (peso de las previas: {share:.0%}).",
)
_BORDERLINE = Text(
    "The probability of being below MNPL, {p:.3f}, is within Monte Carlo error of the threshold, so another "
    "seed could change the determination.",
    "La probabilidad de estar por debajo del MNPL, {p:.3f}, no se distingue del umbral dado el error de "
    "Monte Carlo, por lo que otra semilla podría cambiar la determinación.",
)
_PRESSES = Text(
    "The posterior of {name} presses on the {side} bound of its prior, {bound}. {advice}",
    "Para {name}, la distribución posterior se acumula en el límite {side} de la previa, {bound}. {advice}",
)
_SIDES = {False: Text("lower", "inferior"), True: Text("upper", "superior")}
_WIDEN = Text(
    "The result depends on that bound: widen {setting} unless it is known to hold.",
    "El resultado depende de ese límite: amplíe {setting}, salvo que se sepa que es válido.",
)
_NO_GROWTH = Text(
    "The stock shows little or no growth, and the model cannot decline without kills.",
    "El stock muestra poco o ningún crecimiento, y el modelo no admite un descenso sin mortalidad.",
)
_AT_CAPACITY = Text(
    "The stock may have begun at or above carrying capacity.",
    "El stock pudo hallarse al inicio en la capacidad de carga o por encima de ella.",
)
_NATURAL_BOUNDS: dict[tuple[str, float], Text] = {
    ("r", 0): _NO_GROWTH,
    ("lambda_max", 1): _NO_GROWTH,
    ("initial_depletion", 1): _AT_CAPACITY,
}
_BOUNDED = {
    "k": (Text("K", "K"), "k_prior"),
    "target_n": (Text("abundance in the target year", "la abundancia en el año de referencia"), "n_prior"),
    "r": (Text("r", "r"), "r_prior"),
    "lambda_max": (Text("the maximum growth rate", "la tasa máxima de crecimiento"), "lambda_prior"),
    "adult_survival": (Text("adult survival", "la supervivencia adulta"), "adult_survival_prior"),
    "initial_depletion": (
        Text("the first year's relative size", "el tamaño relativo inicial"),
        "initial_depletion",
    ),
}
_MISFIT = Text(
    "The data contradict the model: {faults} (posterior predictive p = {p:.3f}). Check the data and the CVs, "
    "look for kills not on record, or prefer a method that fits.",
    "Los datos contradicen el modelo: {faults} (p predictivo posterior = {p:.3f}). Revise los datos y los "
    "CV, busque mortalidad no registrada o prefiera un método que se ajuste.",
)
_FAULTS = {
    "survey_spread": Text(
        "the surveys stray further than their CVs allow",
        "los estudios se apartan más de lo que admiten sus CV",
    ),
    "survey_outlier": Text(
        "at least one survey lies far from the fit", "al menos un estudio queda lejos del ajuste"
    ),
    "survey_runs": Text("the residuals come in runs", "los residuos forman rachas"),
    "process_drift": Text(
        "the stock keeps changing in a way that growth and kills do not explain",
        "el stock cambia de forma sostenida sin que lo expliquen el crecimiento ni la mortalidad",
    ),
    "process_jump": Text("abundance jumps within one year", "la abundancia da un salto en un solo año"),
    "process_variance": Text(
        "the process error is larger than its prior allows",
        "el error de proceso supera lo que admite su distribución previa",
    ),
    "composition": Text(
        "the kill's age composition does not fit the selectivity and life history",
        "la composición por edad de la mortalidad no se ajusta a la selectividad ni al ciclo vital",
    ),
}


def check_sampler(posterior: Posterior, context: Context, findings: Findings) -> None:
    error = posterior.nmin_error
    if not posterior.reliable:
        findings.flag("sampler_failed", _SAMPLER, ess=posterior.ess, k=posterior.pareto_k)
    elif error > PROMISED_ERROR:
        accepted = context["draws"] is not None and error <= WORST_ERROR
        (findings.note if accepted else findings.flag)("nmin_imprecise", _IMPRECISE, error=error)


def check_survival(fit: Fit, findings: Findings) -> None:
    """A model with no process error keeps only the stocks that survive, however narrowly."""
    last_kill = fit.history.observations.kills[-1:].sum()
    narrow = (fit.log_n.min(axis=0) < math.log(2)) | (fit.posterior.sample["n"] < last_kill)
    if narrow.mean() > MOST_COLLAPSED:
        findings.flag("kills_exceed_stock", _BARELY_SURVIVES, p=float(narrow.mean()))


def weigh_priors(fit: Fit, context: Context, findings: Findings) -> None:
    """Decide whether the option is mostly prior, and whether the fit can speak to depletion."""
    depletion = fit.priors.get("initial_depletion")
    unknown = depletion if isinstance(depletion, Uniform) else Uniform(*UNKNOWN_DEPLETION)
    rate = "r" if "r" in fit.priors else "lambda_max"
    of_size, of_growth = diagnostics.prior_shares(fit.posterior, fit.priors, rate, context["z"], unknown)
    findings.headline("growth_prior_share", of_growth)
    findings.headline("relative_size_prior_share", of_size)
    findings.headline("mostly_prior", of_growth > 0.5)
    if of_growth > 0.5:
        findings.note("mostly_prior", _MOSTLY_PRIOR_COMPLETE if fit.history.complete else _MOSTLY_PRIOR)
    finding = determination(fit.posterior.p_below_mnpl, context["threshold"])
    if of_size > 0.5:
        finding = "undetermined"
        findings.note("status_undetermined", _UNDETERMINED, share=of_size)
    elif fit.posterior.margin(context["threshold"]) < 2:
        findings.note("determination_borderline", _BORDERLINE, p=fit.posterior.p_below_mnpl)
    findings.headline("determination", finding, year=context.year)


def check_bounds(fit: Fit, findings: Findings) -> None:
    """Priors on abundance are meant to be vague, so any cut counts. The others may bind a little."""
    for name in (name for name in fit.priors if name in _BOUNDED):
        label, setting = _BOUNDED[name]
        vague = name in ("k", "target_n")
        for at in diagnostics.pressures(fit.posterior.draws[name], fit.posterior.weights, fit.priors[name]):
            if not at.cut or not (vague or at.share > 0.25):
                continue
            natural = _NATURAL_BOUNDS.get((name, at.bound))
            report = findings.flag if not natural and (vague or at.share > 0.5) else findings.note
            written = "{bound:,.0f}" if vague else "{bound:.4g}"
            bound = Text(written, written).format(bound=at.bound)
            advice = natural or _WIDEN.format(setting=setting)
            report("prior_bound", _PRESSES, name=label, side=_SIDES[at.upper], bound=bound, advice=advice)


def check_predictions(p_values: Mapping[str, float], findings: Findings) -> None:
    findings.headline("predictive_p", p_values["survey_spread"])
    for name, p in p_values.items():
        findings.add("checks", "checks_p", p, check=name)
    if failed := {name: p for name, p in p_values.items() if p < LEAST_P_VALUE}:
        findings.flag(
            "poor_fit", _MISFIT, faults=join(_FAULTS[name] for name in failed), p=min(failed.values())
        )
