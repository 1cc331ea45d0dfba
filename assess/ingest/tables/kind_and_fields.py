"""Telling a table's kind from its header, and matching its columns to fields."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from assess.ingest.common.columns import COLUMNS, STAND_INS, TRANSECT_KINDS, field_names, telling_fields
from assess.ingest.common.problems import UnreadableError, listed, quoted
from assess.ingest.common.vocabulary import SUBJECTS
from assess.ingest.flags import Flags
from assess.ingest.tables.header_rows import Head, Heading
from assess.records.kinds import PROVENANCE
from assess.records.names import fold

# Their few columns also turn up in tables of other kinds.
_YIELDING = ("stocks", "growth")
_AS_PUBLISHED = {"lcl": "lower", "ucl": "upper"}


@dataclass(frozen=True)
class Match:
    """Only a flat file of line-transect data has several kinds."""

    kinds: tuple[str, ...]
    fields: Mapping[str, Head]
    repeated: Sequence[tuple[str, Head]] = ()

    @property
    def missing(self) -> list[str]:
        lacking = [name for kind in self.kinds for name in telling_fields(kind) if name not in self.fields]
        lacking = [name for name in lacking if not STAND_INS.get(name, {name}) <= self.fields.keys()]
        if self.kinds == ("surveys",) and not {"cv", "se"} & self.fields.keys():
            lacking.append("cv")
        return lacking


def subjects(text: str) -> set[str]:
    """The kinds that a title speaks of. A mortality limit is a limit."""
    words = fold(text).replace("mortality limit", "limit").replace(" de mortalidad por stock", "").split()
    return {SUBJECTS[word] for word in words if word in SUBJECTS}


def match_kinds(heads: Sequence[Head], kinds: tuple[str, ...], *, loosely: bool = False) -> Match:
    """A column with a field's own name wins over a synonym."""
    names = {name for kind in kinds for name in field_names(kind)}
    claims: dict[str, list[Head]] = {}
    for head in heads:
        meant = (
            (_AS_PUBLISHED.get(name, name) if kinds == ("published",) else name)
            for name in head.meaning.fields
        )
        if name := next((name for name in meant if name in names), None):
            claims.setdefault(name, []).append(head)
    fields, repeated = {}, []
    for name, claimants in claims.items():
        exact = [head for head in claimants if head.meaning.words == name.replace("_", " ")]
        fields[name], *others = exact or claimants
        repeated += [(name, head) for head in others]
    for head in heads if loosely else ():
        vacant = [name for name in head.meaning.loose if name in names and name not in fields]
        if vacant and not names.intersection(head.meaning.fields):
            fields[vacant[0]] = head
    return Match(kinds, fields, repeated)


def recognise(heading: Heading, flags: Flags) -> Match | None:
    """The kind whose required columns are all there, if there is one."""
    if not flags.kind and _has_years_across(heading):
        return None
    matches = {kind: match_kinds(heading.heads, (kind,)) for kind in _possible_kinds(heading)}
    complete = [kind for kind, match in matches.items() if not match.missing]
    transect = tuple(kind for kind in TRANSECT_KINDS if kind in complete)
    if flags.kind:
        kinds = transect if flags.kind in transect else (flags.kind,)
    elif transect:
        kinds = transect
    else:
        rivals = [kind for kind in complete if kind not in _YIELDING] or complete
        kinds = tuple(kind for kind in rivals if not any(_covers(matches[k], matches[kind]) for k in rivals))
        if len(kinds) > 1:
            message = f"The columns fit {listed(kinds)}. Say which to read with --kind."
            raise UnreadableError(message, heading.row)
    match = match_kinds(heading.heads, kinds, loosely=True)
    return match if kinds and not match.missing else None


def _possible_kinds(heading: Heading) -> list[str]:
    """A table with years is not one of stocks, even if it gives their names."""
    dated = any(head.years or "year" in head.meaning.fields for head in heading.heads)
    return [kind for kind in COLUMNS if kind != "stocks" or not dated]


def _has_years_across(heading: Heading) -> bool:
    return sum(bool(head.years) for head in heading.heads) > 1


def _covers(wider: Match, narrower: Match) -> bool:
    return {head.index for head in wider.fields.values()} > {head.index for head in narrower.fields.values()}


def nearest_match(heading: Heading, flags: Flags) -> Match:
    """The kind that a table with columns missing was most likely meant to be."""
    if flags.kind:
        return match_kinds(heading.heads, (flags.kind,), loosely=True)
    matches = [match_kinds(heading.heads, (kind,)) for kind in _possible_kinds(heading)]
    telling = [match for match in matches if match.fields.keys() - {"stock", "year", *PROVENANCE}]
    if not telling:
        labels = listed(quoted(head.label) for head in heading.heads if head.cells)
        raise UnreadableError(
            f"The columns {labels} do not tell what kind of table this is. Name them with --column "
            "HEADER=FIELD, or the kind with --kind; `assess template KIND` shows the usual columns.",
            heading.row,
        )
    return max(telling, key=_likelihood)


def _likelihood(match: Match) -> tuple[bool, int, int, bool]:
    """Surveys with limits in place of a CV would otherwise pass for published values."""
    one_short = match.kinds == ("surveys",) and match.missing == ["cv"]
    return one_short, len(match.fields), -len(match.missing), match.kinds == ("kills",)
