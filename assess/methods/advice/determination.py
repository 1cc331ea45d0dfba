"""The depletion determination: the latest sound finding that every survey allows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from assess.language.text import Text, join, joined, phrase
from assess.methods.advice.obstacles import METHOD_NAMES, described, own_obstacle
from assess.methods.common.kills import require_complete_history
from assess.methods.common.survey_rules import CURRENT_YEARS, default_rmax
from assess.methods.common.witness import MNPL, Witness
from assess.methods.engine.method import SkipError
from assess.records.runs import Determination, MethodRun
from assess.records.stock_data import StockData

# The back-calculations lead, as the method of the published determination. That of one survey comes last,
# since it holds for an earlier year.
ORDER = ("bayes-backcalc", "logistic", "age", "backcalc", "drift")
# These flags concern the years since the last survey, and `drift` dates its finding before them if need be.
_FLAGS_SINCE_SURVEY = ("survey_outdated", "kills_since_survey")

# The surveys overrule "within OSP" if they leave this chance of being below MNPL, or half-way down to it.
_MOST_DOUBT = 0.35
_PROBABLE = 0.5
# A kill is heavy above this share of Rmax, the PBR of a stock of unknown status.
_HEAVY = 0.25

_WORDS = {
    "depleted": phrase("depleted"),
    "within OSP": phrase("within OSP"),
    "inconclusive": phrase("inconclusive"),
}
_RESTS_ON = phrase("The determination rests on {method}.")
_SURVEYS_ALONE = phrase(
    "The surveys alone show that the stock has fallen to less than {mnpl:.0%} of an earlier abundance."
)
_AGREE = phrase("It agrees with {methods}.")
_DISAGREE = phrase("It disagrees with {methods}.")
_DATED = phrase("{method} ({finding}, {year})")
_ALONE = phrase("No other method gives a sound determination.")
_OPPOSITE = phrase("Sound methods reach opposite findings: {methods}.")
_OVERRULED = phrase("The surveys do not bear out {methods}.")
_HANGS_ON_KILLS = phrase(
    "The kills on record took {taken:.1%} of the stock a year from {first} to {last}, and the surveys slope "
    "down. Unrecorded kills could have depleted it."
)
_EARLIER = phrase(
    "An earlier finding stands beside this one: {method} gives “{finding}” as of {year}, at {size:.2f} "
    "({lower:.2f}–{upper:.2f}) of carrying capacity."
)
_BEFORE_SURVEYS = phrase("It assumes that only the kills on record reduced the stock before {first}.")
_NOTHING_RECENT = phrase("No sound method speaks of the last eight years.")
_KILLED_SINCE = phrase("The kills since {year} are enough to have depleted the stock.")
_SUGGESTED = phrase("Depletion is suggested by {methods}, though flagged.")
_FALL_SUGGESTED = phrase(
    "The surveys suggest a fall to less than {mnpl:.0%} of an earlier abundance, but do not establish it."
)
_NO_CAPACITY = phrase("The stock's size before exploitation cannot be estimated. {need}")
_CAPACITY_NEEDS = phrase("An estimate of the stock's size before exploitation needs {need}.")
_NO_DETERMINATION = phrase("No method gives a sound determination: {obstacles}.")


@dataclass(frozen=True)
class Determined:
    word: Determination
    method: str | None
    reason: Text
    dissenting: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Finding:
    method: MethodRun
    word: Determination
    year: int

    @property
    def name(self) -> Text:
        return METHOD_NAMES[self.method.method]

    @property
    def dated(self) -> Text:
        return _DATED.format(method=self.name, finding=_WORDS[self.word], year=self.year)


def determine(data: StockData, methods: Mapping[str, MethodRun], seen: Witness | None) -> Determined:
    mnpl = methods["drift"].parameters["mnpl"].value if "drift" in methods else MNPL
    found = [own for name in ORDER if name in methods and (own := _finding(methods[name]))]
    sound = [own for own in found if _is_sound(own.method)]
    overruled, strained = _overruled(sound, data, seen, mnpl) if seen else ([], None)
    standing = [own for own in sound if own not in overruled]
    overtaken = [own for own in standing if seen and _overtaken(own, data, seen, mnpl)]
    current, earlier = _by_age([own for own in standing if own not in overtaken], seen)
    if current:
        word, basis, reasons = _weighed(current, mnpl)
    elif overruled:
        word, basis, reasons = "inconclusive", None, [_fall_suggested(seen, mnpl)]
    else:
        why = _NOTHING_RECENT if earlier or (found and seen and seen.outdated) else _why_not(data, methods)
        why = _KILLED_SINCE.format(year=overtaken[0].year) if overtaken else why
        doubtful = [own.name for own in found if own.word == "depleted"]
        suggested = _SUGGESTED.format(methods=join(doubtful)) if doubtful else _fall_suggested(seen, mnpl)
        word, basis, reasons = "undetermined", None, [why, suggested]
    if word == "within OSP" and seen:
        reasons.append(_BEFORE_SURVEYS.format(first=seen.years[0]))
    if overruled:
        reasons += [_OVERRULED.format(methods=join(own.dated for own in overruled)), strained]
    dissenting = tuple(own.method.method for own in (*current, *overruled) if own.word != word)
    return Determined(word, basis, joined([*reasons, *map(_beside, (*earlier, *overtaken))]), dissenting)


def is_overruled(method: MethodRun, data: StockData, seen: Witness) -> bool:
    own = _finding(method)
    return own is not None and bool(_overruled([own], data, seen, MNPL)[0])


def _overruled(
    findings: list[_Finding], data: StockData, seen: Witness, mnpl: float
) -> tuple[list[_Finding], Text | None]:
    """Those that the surveys do not bear out, and a sentence if heavy kills are the reason."""
    cleared = [own for own in findings if own.word == "within OSP"]
    strained = _strained(data, seen) if cleared else None
    return [
        own for own in findings if (strained and own in cleared) or _contradicted(own, seen, mnpl)
    ], strained


def _finding(method: MethodRun) -> _Finding | None:
    row = method.headline("determination")
    return _Finding(method, row.text, row.year or 0) if row and row.text in _WORDS else None  # type: ignore[arg-type]


def _is_sound(method: MethodRun) -> bool:
    flags = (message.code for message in method.messages if message.kind == "flag")
    return (
        all(code in _FLAGS_SINCE_SURVEY for code in flags)
        if method.method == "drift"
        else method.status == "ok"
    )


def _sizes(method: MethodRun, years: Sequence[int]) -> dict[int, float]:
    """The method's relative size in those of the years that it covers."""
    unit = method.values.get("historical_size")
    rows = method.part("trajectory", "trajectory_n" if unit else "trajectory_relative_size")
    return {row.year or 0: min(row.value / (unit or 1), 1) for row in rows if row.year in years and row.value}


def _contradicted(own: _Finding, seen: Witness, mnpl: float) -> bool:
    """Take the method's relative size in a survey year, and let the surveys alone carry it to the last."""
    sizes = _sizes(own.method, seen.survey_years)
    if own.word == "within OSP":
        largest = max(sizes.values(), default=1)
        below = seen.p_below(mnpl, seen.last, sizes)
        half_way_down = seen.p_below((1 + mnpl / largest) / 2, seen.last)
        return seen.falling or max(below, half_way_down) > _MOST_DOUBT
    if own.word == "depleted" and own.year < seen.last and own.year in sizes:
        return seen.p_below(own.method.values["mnpl"], seen.last, {own.year: sizes[own.year]}) < _PROBABLE
    return False


def _overtaken(own: _Finding, data: StockData, seen: Witness, mnpl: float) -> bool:
    """Whether the kills since a finding of "within OSP" could alone have ended it, despite growth."""
    since = range(max(own.year, seen.years[0]), seen.years[-1])
    if own.word != "within OSP" or not since:
        return False
    left = own.method.values.get("relative_size", 1) * (1 - seen.share_taken(data.kills, since))
    return left * (1 + default_rmax(data.stock) / 2) ** len(since) < mnpl


def _strained(data: StockData, seen: Witness) -> Text | None:
    """A few times a heavy kill depletes a stock, and so slowly that the surveys show it only late."""
    heavy, during = _HEAVY * default_rmax(data.stock), range(seen.years[0], seen.last)
    taken = seen.share_taken(data.kills, during) / max(len(during), 1)
    if taken < heavy or not seen.may_be_sinking(heavy):
        return None
    return _HANGS_ON_KILLS.format(taken=taken, first=during.start, last=seen.last)


def _by_age(findings: list[_Finding], seen: Witness | None) -> tuple[list[_Finding], list[_Finding]]:
    """Those that have heard the latest survey, and the earlier ones. Only "depleted" holds for ever."""
    if seen is None:
        return findings, []
    alive = [own for own in findings if own.word == "depleted" or seen.years[-1] - own.year <= CURRENT_YEARS]
    since = min(seen.last, max((own.year for own in alive), default=0))
    current = [own for own in alive if own.year >= since]
    return current, [own for own in findings if own not in current]


def _weighed(current: list[_Finding], mnpl: float) -> tuple[Determination, str, list[Text | None]]:
    first = {word: next((own for own in current if own.word == word), None) for word in _WORDS}
    if (depleted := first["depleted"]) and first["within OSP"]:
        opposed = join(own.dated for own in current if own.word != "inconclusive")
        return "inconclusive", depleted.method.method, [_OPPOSITE.format(methods=opposed)]
    # A model that cannot tell does not outweigh a fall that has been seen.
    seen_falling = current[-1].method.method == "drift"
    basis = depleted if depleted and seen_falling else current[0]
    agreeing = [own.name for own in current if own is not basis and own.word == basis.word]
    differing = [own.dated for own in current if own.word != basis.word]
    reasons = [
        _RESTS_ON.format(method=basis.name),
        _SURVEYS_ALONE.format(mnpl=mnpl) if seen_falling else None,
        _AGREE.format(methods=join(agreeing)) if agreeing else None,
        _DISAGREE.format(methods=join(differing)) if differing else None,
        _ALONE if len(current) == 1 and not seen_falling else None,
    ]
    return basis.word, basis.method.method, reasons


def _beside(own: _Finding) -> Text | None:
    if (size := own.method.headline("relative_size")) is None:
        return None
    return _EARLIER.format(
        method=own.name,
        finding=_WORDS[own.word],
        year=own.year,
        size=size.value,
        lower=size.lower,
        upper=size.upper,
    )


def _fall_suggested(seen: Witness | None, mnpl: float) -> Text | None:
    return _FALL_SUGGESTED.format(mnpl=mnpl) if seen and seen.p_below(mnpl, seen.last) > _PROBABLE else None


def _why_not(data: StockData, methods: Mapping[str, MethodRun]) -> Text:
    try:
        require_complete_history(data)
    except SkipError as skip:
        return _CAPACITY_NEEDS.format(need=skip.message.fields["what"])
    backcalc = methods.get("backcalc")
    if backcalc and backcalc.status == "skipped":
        return _NO_CAPACITY.format(need=backcalc.messages[0].text)
    obstacles = {name: own_obstacle(methods.get(name)) or "mostly prior" for name in ORDER[:-1]}
    return _NO_DETERMINATION.format(obstacles=described(obstacles))
