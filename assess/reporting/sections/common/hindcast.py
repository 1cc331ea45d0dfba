"""How well an option would have predicted the later surveys."""

from collections.abc import Iterator

from assess.language.grammar import lower
from assess.language.text import joined, phrase
from assess.records.runs import MethodRun
from assess.reporting.document.blocks import Column, Row, Table
from assess.reporting.document.cells import estimate, number, words
from assess.reporting.document.numbers import decimals, exact, significant
from assess.reporting.sections.common import wording
from assess.reporting.sections.common.assessment import Assessment

_CAPTION = phrase("{stock}: each survey as the {model} would have predicted it, from earlier data alone.")
_WITHIN = phrase("Surveys within the limits: {within} of {count}.")
_MASE = phrase("MASE is {mase}; under 1, the method predicts better than the survey before does.")


def hindcast_table(own: Assessment, method: MethodRun) -> Iterator[Table]:
    observed, predicted, naive = (
        method.part("hindcast", f"hindcast_{name}") for name in ("observed", "predicted", "naive")
    )
    if not observed:
        return
    several = len({row.dimensions["series"] for row in observed}) > 1
    headings = [
        Column(wording.YEAR, numeric=False),
        *([Column(phrase("Series"), numeric=False)] if several else []),
        Column(phrase("Observed")),
        Column(wording.WITH_LIMITS.format(name=phrase("Predicted"))),
        Column(phrase("Survey before")),
    ]
    rows = [
        Row(
            [
                words(str(seen.year)),
                *([words(str(seen.dimensions["series"]))] if several else []),
                number(seen.value, exact),
                estimate(guess, significant),
                number(before.value, exact),
            ]
        )
        for seen, guess, before in zip(observed, predicted, naive, strict=True)
    ]
    mase, coverage = method.values["hindcast_mase"], method.values["hindcast_coverage"]
    remark = [
        _WITHIN.format(within=round(coverage * len(rows)), count=len(rows)),
        None if mase is None else _MASE.format(mase=decimals(2)(mase)),
    ]
    caption = _CAPTION.format(stock=own.name, model=lower(method.title))
    yield Table(own.key(method.method, "hindcast"), caption, headings, rows, joined(remark))
