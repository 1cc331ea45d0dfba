"""What to say of a table whose columns settle no reading."""

from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher

from assess.ingest.common.choices import column_flag, either, flag
from assess.ingest.common.clues import only_about, subjects, topics
from assess.ingest.common.columns import COLUMNS
from assess.ingest.common.problems import UnreadableError, listed, quoted
from assess.ingest.flags import Flags
from assess.ingest.tables.heads import Head, Heading
from assess.ingest.tables.kind_and_fields import Match, match_kinds, possible_kinds
from assess.records.kinds import PROVENANCE

_AMOUNTS = {"surveys": "estimate", "kills": "kill"}
_UNLIKE = {"weight", "reproduction", "density"}
_MISSPELT = 0.75
_MOST_CANDIDATES = 4


def resembles(head: Head, field: str, kinds: Iterable[str]) -> bool:
    """Whether a header that means nothing else is the field misspelt, over values that suit it."""
    column = next((COLUMNS[kind][field] for kind in kinds if field in COLUMNS[kind]), None)
    if column is None or head.meaning.fields or head.ignored or len(field) < 3:
        return False
    suits = column.form not in ("number", "whole") or head.is_numeric or not head.given
    return suits and SequenceMatcher(None, head.meaning.words, field.replace("_", " ")).ratio() >= _MISSPELT


def nearest_match(heading: Heading, flags: Flags, names: Sequence[str]) -> Match:
    """The kind that a table with columns missing was clearly meant to be. Any other gets its readings."""
    kinds = [flags.kind] if flags.kind else possible_kinds(heading)
    matches = [match_kinds(heading.heads, (kind,), flags, loosely=bool(flags.kind)) for kind in kinds]
    best = max(matches, key=lambda match: (_support(match, heading), match.kinds == ("kills",)))
    lacks_amount = _AMOUNTS.get(best.kinds[0]) in best.missing and not _misspelt(best, heading)
    if not lacks_amount and (flags.kind or _support(best, heading) > 0):
        return best
    readings = _readings(heading, flags, names)
    if flags.kind and not readings:
        return best
    labels = listed(quoted(head.label) for head in heading.heads if head.cells)
    doubt = (
        f"The columns {labels} leave it unclear "
        + (f"which gives the {_AMOUNTS[flags.kind]}." if flags.kind else "what kind of table this is.")
        + " --column HEADER=FIELD names a column, and --kind the kind; see `assess template KIND`."
    )
    raise UnreadableError(either(doubt, readings) if readings else doubt, heading.row)


def _misspelt(match: Match, heading: Heading) -> list[str]:
    return [
        name for name in match.missing if any(resembles(head, name, match.kinds) for head in heading.heads)
    ]


def _support(match: Match, heading: Heading) -> float:
    """The columns that speak for a kind, less those that it lacks. A vague name, such as N, says little."""
    telling = [
        0.4 if only_about(head.label, "middle", "final", "class") and name != "age" else 1
        for name, head in match.fields.items()
        if name not in ("stock", "year", "source", "lower", "upper", *PROVENANCE)
    ]
    misspelt = len(_misspelt(match, heading))
    only_lacks_error = match.missing == ["cv"] and match.fields["estimate"].meaning.words != "n"
    return sum(telling) + misspelt + only_lacks_error - (len(match.missing) - misspelt) * 0.9


def _readings(heading: Heading, flags: Flags, names: Sequence[str]) -> list[tuple[str, str]]:
    candidates = [head for head in heading.heads if head.is_amount and not topics(head.label) & _UNLIKE]
    candidates = candidates[:_MOST_CANDIDATES]
    around = " ".join((heading.title, *names))
    spoken_of = subjects(around) & _AMOUNTS.keys()
    readings = []
    for head in candidates:
        young = topics(head.text, around) & {"young", "index"}
        kinds = {flags.kind} if flags.kind else topics(head.text) & _AMOUNTS.keys() or spoken_of
        what = f"{quoted(head.label)} is"
        if not kinds or "surveys" in kinds:
            chosen = f"--kind surveys {naming(head, 'estimate', heading)}"
            if young and "series" not in flags.fill:
                readings.append((f"{what} an index", f"{chosen} {flag('index', head.label)}"))
            readings.append((f"{what} abundance", chosen))
        if "kills" in kinds or (not kinds and not young):
            readings.append((f"{what} the number killed", f"--kind kills {naming(head, 'kill', heading)}"))
    return readings


def naming(amount: Head, field: str, heading: Heading) -> str:
    """The flags that choose a column, and the error after it if that is not plainly the table's only one."""
    flags = [column_flag(amount.name, field)]
    errors = [head for head in heading.heads if head.error_field in ("cv", "se")]
    for head in errors:
        if head.index == amount.index + 1 and (len(errors) > 1 or not head.meaning.fields):
            flags.append(column_flag(head.name, str(head.error_field)))
    return " ".join(flags)


def what_is_missing(match: Match, name: str, heading: Heading) -> str:
    spare = [head for head in heading.heads if head not in match.fields.values() and not head.ignored]
    if name == "cv":
        vague = "kill" in match.fields["estimate"].meaning.loose if "estimate" in match.fields else False
        errors = [head for head in spare if head.error_field in ("cv", "se") and head.is_numeric]
        readings = [(f"it is {quoted(h.label)}", column_flag(h.name, str(h.error_field))) for h in errors]
        readings += [("these are animals killed", "--kind kills")] * vague
        doubt = (
            "A table of surveys needs the column 'cv' or 'se', or both confidence limits. For counts that "
            "have none, give the CV to assume with --cv."
        )
        return either(doubt, readings) if readings else doubt
    nearest = [f" Did you mean {quoted(head.label)}?" for head in spare if resembles(head, name, match.kinds)]
    nearest += [" Where each row is one animal, add one that holds 1."] * (name == "kill")
    return (
        f"A table of {match.kinds[0]} needs the column '{name}'.{''.join(nearest[:1])} "
        f"--column HEADER={name} names it, and --kind sets another kind."
    )
