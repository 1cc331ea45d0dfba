"""Abundance from line-transect sightings, by strata (Wade 1993, equations 1 and 2)."""

import numpy as np

from assess.language.messages import with_remedy
from assess.language.text import Text, phrase, span
from assess.methods.engine.method import Context, Findings, Method
from assess.methods.engine.parameters import choice, integer, number, words
from assess.methods.transect.abundance import add_abundance
from assess.methods.transect.detection import add_detection, limits_of, spread_of
from assess.methods.transect.survey import ALL, PERIOD, Survey, choose_survey, some_names
from assess.records.runs import MethodRun
from assess.science import transect
from assess.science.detection import KEYS

MOST_BOOTSTRAPS = 100_000
FEWEST_LEGS = 3

_ONLY_DETECTION = phrase("Only the detection function is estimated. Abundance needs {what}.")
_EFFORT = phrase("the area of each stratum and the effort of each leg in {period}")
_PLACES = phrase("sightings of the stock that name their stratum and leg")
_SIZES = with_remedy(phrase("the size of the schools"), phrase("(load it, or set `transect.school_size`)"))
_TRACKLINE = phrase(
    "Every school on the trackline is taken to be seen, and large schools no more easily than small ones."
)
_LOOSE = phrase("Sightings with no stratum and leg ({count:,}) do not count toward abundance.")
_UNSIZED = phrase("Schools of unknown size ({count:,}) are given the mean size of schools like them.")
_GIVEN_SIZE = phrase("Schools of unknown size ({count:,}) are given a size of {size:g}.")
_PRORATED = phrase(
    "Unidentified schools ({count:,}) are prorated by the stock's share of the identified animals, and all "
    "kinds of school are taken to be equally detectable."
)
_NO_OTHERS = with_remedy(
    phrase(
        "No school of another stock is on record, so every unidentified school that may be of this stock "
        "counts as such."
    ),
    phrase("Load the other stocks' sightings, if there were any."),
)
_UNMATCHED = with_remedy(
    phrase(
        "Unidentified schools whose groups match no identified school ({count:,}) add nothing to the "
        "estimate."
    ),
    phrase("Check the spelling of their groups."),
)
_UNSURVEYED = with_remedy(
    phrase("There is no effort in {names}, so the estimate leaves out {share:.0%} of the area."),
    phrase("Load the effort, or do not take the estimate for the whole stock."),
)
_FEW_LEGS = with_remedy(
    phrase(
        "There are fewer than {fewest} legs in {names}, too few for the bootstrap to measure the error there."
    ),
    phrase("Divide the effort into more legs, or join strata."),
)
_NO_EMPTY_LEGS = phrase(
    "Every leg has a sighting. If legs with none were left out, abundance is overestimated."
)
_BOOTSTRAP_FAILED = with_remedy(
    phrase(
        "The detection function did not converge in {share:.0%} of the resamples, so the error is unreliable."
    ),
    phrase("Try the half-normal key, or pool more strata."),
)


def run(context: Context, findings: Findings) -> None:
    survey = choose_survey(context, findings)
    findings.use([*survey.strata, *survey.legs, *survey.sightings])
    design, key = survey.design, KEYS[context["key"]]
    fits = transect.fit_pools(design, key)
    point = transect.point_estimate(design, fits)
    resamples = transect.bootstrap(design, key, fits, context["bootstraps"], context.rng)
    year = (survey.first + survey.last) // 2
    cvs = transect.detection_cvs(design, key, fits)
    if lacking := _lacking(survey):
        findings.note("detection_only", _ONLY_DETECTION, what=lacking)
    else:
        add_abundance(survey, point, resamples, cvs, year, findings)
        _describe_schools(survey, context, findings)
        _describe_effort(survey, findings)
    fitted = np.bincount(design.pool[design.pool >= 0])
    present = fitted / point.probability[0]
    overall, resampled = (
        fitted.sum() / (fitted / each.probability).sum(axis=1) for each in (point, resamples)
    )
    findings.headline("detection_probability", overall[0], year=year, **limits_of(resampled))
    facts = {
        "detection_probability_se": spread_of(resampled),
        "detection_probability_analytic_se": overall[0] * np.linalg.norm(present * cvs) / present.sum(),
        "year_start": survey.first,
        "year_end": survey.last,
        "truncation": design.truncation,
        "sightings": fitted.sum(),
        "sightings_truncated": survey.truncated,
    }
    for name, value in facts.items():
        findings.headline(name, value, year=year)
    for pool, fit in enumerate(fits):
        add_detection(survey, pool, fit, resamples.probability[:, pool], context, findings)
    if (failed := 1 - resamples.converged.mean()) > 0.02:
        findings.flag("bootstrap_failed", _BOOTSTRAP_FAILED, share=failed)


def _lacking(survey: Survey) -> Text | None:
    design = survey.design
    if not survey.legs:
        return _EFFORT.format(period=span(survey.first, survey.last))
    ours = design.of_stock[design.category]
    if not (ours & (design.unit < len(survey.legs))).any():
        return _PLACES
    return _SIZES if np.isnan(design.size[ours]).all() else None


def _describe_schools(survey: Survey, context: Context, findings: Findings) -> None:
    design = survey.design
    findings.assume("certain_on_trackline", _TRACKLINE)
    counted = [(row, at) for at, row in enumerate(survey.sightings) if design.unit[at] < len(survey.legs)]
    if loose := len(survey.sightings) - len(counted):
        findings.assume("sightings_off_effort", _LOOSE, count=loose)
    if unsized := sum(not row.size for row, _ in counted):
        size = context["school_size"]
        findings.assume("school_size", _GIVEN_SIZE if size else _UNSIZED, count=unsized, size=size)
    unknown = [design.category[at] for row, at in counted if row.identity == "unidentified"]
    if not unknown:
        return
    findings.assume("proration", _PRORATED, count=len(unknown))
    if not any(row.identity == "other" for row, _ in counted):
        findings.flag("no_other_stocks", _NO_OTHERS)
    if unmatched := int((~design.candidates[unknown].any(axis=1)).sum()):
        findings.flag("unmatched_groups", _UNMATCHED, count=unmatched)


def _describe_effort(survey: Survey, findings: Findings) -> None:
    design = survey.design
    if survey.unsurveyed:
        missed = sum(stratum.area for stratum in survey.unsurveyed)
        names = some_names(stratum.stratum for stratum in survey.unsurveyed)
        findings.flag(
            "unsurveyed_strata", _UNSURVEYED, names=names, share=missed / (missed + design.area.sum())
        )
    sighted = np.unique(design.unit[design.unit < len(survey.legs)])
    legs = np.bincount(design.leg_stratum)
    if few := [
        survey.strata[at].stratum for at in set(design.leg_stratum[sighted]) if legs[at] < FEWEST_LEGS
    ]:
        findings.flag("few_legs", _FEW_LEGS, fewest=FEWEST_LEGS, names=some_names(few))
    # At five sightings a leg, fewer than one leg in a hundred is empty by chance.
    if len(sighted) == len(survey.legs) and len(survey.sightings) + survey.truncated < 5 * len(sighted):
        findings.assume("no_empty_legs", _NO_EMPTY_LEGS)


def summarise(method: MethodRun) -> list[str]:
    values = method.values
    period = span(values["year_start"], values["year_end"])
    lines = []
    if (n := method.headline("n")) is not None:
        error = "with no CV"
        if values.get("cv") is not None:
            error = f"CV {values['cv']:.3f} (95%: {n.lower:,.0f}-{n.upper:,.0f})"
        if values.get("analytic_cv") is not None:
            error += f"; analytic CV {values['analytic_cv']:.3f}"
        lines.append(f"N {n.value:,.0f} in {period}, {error}")
    se = values.get("detection_probability_se")
    lines.append(
        f"Detection probability {values['detection_probability']:.3f} "
        f"({'no SE' if se is None else f'SE {se:.3f}'}) from {values['sightings']:,} sightings "
        f"within {values['truncation']:.3g} km"
    )
    tests = [row.value for row in method.part("fit", "fit_p_value") if row.value is not None]
    if tests:
        worst = "p < 0.001" if min(tests) < 0.001 else f"p = {min(tests):.3f}"
        which = f", the worst of {len(tests)}" if len(tests) > 1 else ""
        lines.append(f"Fit of the {method.parameters['key'].value} key: χ² test {worst}{which}")
    return lines + [message.text.en for message in method.messages if message.code == "detection_only"]


METHOD = Method(
    name="transect",
    title=phrase("Line-transect abundance"),
    description="A detection function, and stratified abundance with proration and a bootstrap over legs.",
    order=110,
    parameters=(
        PERIOD,
        number(
            "truncation", None, "Leave out sightings beyond this, in km. By default the farthest.", 1e-4, 1000
        ),
        choice("key", "hazard-rate", "The form of the detection function.", *KEYS),
        words(
            "pooling",
            ALL,
            "The strata that share a detection function: all, none, or groups such as "
            "middle+west,north+south. A stratum in no group has its own.",
        ),
        choice(
            "detection_from",
            "stock",
            "The sightings that the detection function is fitted to: the stock's own, or all.",
            "stock",
            "all",
        ),
        number(
            "school_size", None, "The size of a school that has none. By default its stratum's mean.", 1, 1e6
        ),
        integer(
            "bins", None, "Bins in the histogram and the χ² test. By default 5 to 20, by sample size.", 4, 100
        ),
        integer("bootstraps", 1000, "Resamples of the legs of effort.", 100, MOST_BOOTSTRAPS),
    ),
    run=run,
    summarise=summarise,
    corrections=(
        "A few resampled fits with no shoulder no longer set the standard error, and a stratum of one leg "
        "gives no error, where it gave too small a one.",
    ),
)
