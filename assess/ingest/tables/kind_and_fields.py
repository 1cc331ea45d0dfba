"""Telling a table's kind from its header, and matching its columns to fields."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from assess.ingest.common.choices import either, flag
from assess.ingest.common.clues import topics
from assess.ingest.common.columns import COLUMNS, STAND_INS, TRANSECT_KINDS, field_names, telling_fields
from assess.ingest.common.problems import UnreadableError, listed
from assess.ingest.flags import Flags
from assess.ingest.tables.heads import Head, Heading, is_date

# Their few columns also turn up in tables of other kinds.
_YIELDING = ("stocks", "growth")
_LIMITS = ("lcl", "ucl", "ci")


@dataclass(frozen=True)
class Match:
    """Only a flat file of line-transect data has several kinds."""

    kinds: tuple[str, ...]
    fields: Mapping[str, Head]
    repeated: Sequence[tuple[str, Head]] = ()
    cv_given: bool = False
    range_only: bool = False

    @property
    def missing(self) -> list[str]:
        lacking = [name for kind in self.kinds for name in telling_fields(kind) if name not in self.fields]
        lacking = [name for name in lacking if not STAND_INS.get(name, {name}) <= self.fields.keys()]
        if self.range_only:
            lacking.remove("kill")
        if self.kinds == ("surveys",) and not self._has_error:
            lacking.append("cv")
        return lacking

    @property
    def _has_error(self) -> bool:
        if self.cv_given or {"cv", "se", "kind", *_LIMITS} & self.fields.keys():
            return True
        return "estimate" in self.fields and self.fields["estimate"].has_errors_within


def match_kinds(
    heads: Sequence[Head], kinds: tuple[str, ...], flags: Flags, *, loosely: bool = False
) -> Match:
    """A column named with --column wins, and then one with the field's own name over a synonym."""
    names = {name for kind in kinds for name in field_names(kind)}
    claims: dict[str, list[Head]] = {}
    for head in heads:
        if name := next((name for name in _read_as(head, kinds) if name in names), None):
            claims.setdefault(name, []).append(head)
    fields, repeated = {}, []
    for name, claimants in claims.items():
        exact = [head for head in claimants if head.meaning.words == name.replace("_", " ")]
        fields[name], *others = [head for head in claimants if head.meaning.settled] or exact or claimants
        repeated += [(name, head) for head in others]
    for head in heads if loosely else ():
        vacant = [name for name in head.meaning.loose if name in names and name not in fields]
        if vacant and not names.intersection(head.meaning.fields):
            fields[vacant[0]] = head
    errors = [fields[name] for name in ("cv", "se") if name in fields]
    if errors and (
        any(name in _LIMITS for name, _ in repeated) or any(len(h.given) == len(h.sample) for h in errors)
    ):
        fields = {name: head for name, head in fields.items() if name not in _LIMITS}
        repeated = [(name, head) for name, head in repeated if name not in _LIMITS]
    if ("lcl" in fields) != ("ucl" in fields):
        fields = {name: head for name, head in fields.items() if name not in ("lcl", "ucl")}
    if (level := fields.get("confidence_level")) and not (level.is_numeric and fields.keys() & _LIMITS):
        del fields["confidence_level"]
    range_only = kinds == ("kills",) and _is_range_of_kills(heads, fields, flags)
    return Match(kinds, fields, repeated, cv_given=flags.cv is not None, range_only=range_only)


def _is_range_of_kills(heads: Sequence[Head], fields: Mapping[str, Head], flags: Flags) -> bool:
    """Two limits may stand for the kill, where no column could be the figure that they are the limits of."""
    if "kill" in fields or not {"lower", "upper"} <= fields.keys():
        return False
    others = (head for head in heads if head not in fields.values())
    return bool(flags.kind or "kills" in topics(fields["lower"].text)) and not any(
        h.is_amount for h in others
    )


def _read_as(head: Head, kinds: tuple[str, ...]) -> list[str]:
    """A survey's limits are confidence limits. So are a published value's, but only at 95%."""
    others = {"lower": "lcl", "upper": "ucl"} if kinds == ("surveys",) else {}
    if kinds == ("published",) and head.meaning.level in (None, 95):
        others = {"lcl": "lower", "ucl": "upper"}
    return [others.get(name, name) for name in head.meaning.fields]


def recognise(heading: Heading, flags: Flags) -> Match | None:
    """The kind whose required columns are all there, if there is one."""
    if not flags.kind and _has_years_across(heading):
        return None
    matches = {kind: match_kinds(heading.heads, (kind,), flags) for kind in possible_kinds(heading)}
    complete = [kind for kind, match in matches.items() if not match.missing]
    transect = tuple(kind for kind in TRANSECT_KINDS if kind in complete)
    if flags.kind:
        kinds = transect if flags.kind in transect else (flags.kind,)
    elif transect:
        kinds = transect
    else:
        rivals = [kind for kind in complete if kind not in _YIELDING] or complete
        settled = [
            kind
            for kind in rivals
            if any(
                matches[kind].fields[name].meaning.settled
                for name in telling_fields(kind)
                if name in matches[kind].fields
            )
        ]
        rivals = settled or rivals
        if "kills" in rivals and "specimens" in rivals and "state" not in matches["specimens"].fields:
            rivals.remove("specimens")  # the kill is by sex
        kinds = tuple(kind for kind in rivals if not any(_covers(matches[k], matches[kind]) for k in rivals))
        if len(kinds) > 1:
            readings = ((f"read it as {kind}", flag("kind", kind)) for kind in kinds)
            raise UnreadableError(either(f"The columns fit {listed(kinds)}.", readings), heading.row)
        if not kinds and (flags.cv or "series" in flags.fill):
            kinds = ("surveys",)
    match = match_kinds(heading.heads, kinds, flags, loosely=True)
    return match if kinds and not match.missing else None


def possible_kinds(heading: Heading) -> list[str]:
    """A table with years is not one of stocks, even if it gives their names."""
    dated = any(
        head.years or ("year" in head.meaning.fields and not is_date(head.label)) for head in heading.heads
    )
    return [kind for kind in COLUMNS if kind != "stocks" or not dated]


def _has_years_across(heading: Heading) -> bool:
    return sum(bool(head.years) for head in heading.heads) > 1


def _covers(wider: Match, narrower: Match) -> bool:
    return {head.index for head in wider.fields.values()} > {head.index for head in narrower.fields.values()}
