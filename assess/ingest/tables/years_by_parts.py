"""Tables of years against fisheries, countries, sexes or ages."""

from collections.abc import Mapping, Sequence

from assess.ingest.common.choices import column_flag, either
from assess.ingest.common.clues import is_category, only_about, subjects, topics, words_of
from assess.ingest.common.problems import CellError, UnreadableError, listed, quoted
from assess.ingest.flags import Flags
from assess.ingest.tables.heads import Head, Heading, same_sums
from assess.ingest.tables.kind_and_fields import match_kinds
from assess.ingest.tables.proposals import naming
from assess.ingest.tables.years_by_stocks import Wide
from assess.ingest.values.years import read_age_class

_PER_ROW = ("stock", "year", "quality", "reference", "note", "error_group", "category")
_BY = {"by", "por"}
_NOT_A_PART = {"measure", "weight", "surveys", "index", "density", "reproduction", "partial", "error"}


def is_part(label: str) -> bool:
    """Whether a label could name a share of the kill, and not another quantity or another estimate of it."""
    found = topics(label) - ({"measure"} if "gear" in topics(label) and "set" in words_of(label) else set())
    return not found & _NOT_A_PART and not (
        "final" in found and not found & {"whole", "cause", "gear", "place"}
    )


def find_parts(heading: Heading, flags: Flags, names: Sequence[str]) -> Wide | None:
    """`names` are the sheet's and the file's, which may tell what the numbers are."""
    heads = [head for head in heading.heads if not head.ignored]
    matched = match_kinds(heads, ("kills",), flags).fields
    fields = {name: head for name, head in matched.items() if name in _PER_ROW}
    if "year" not in fields or "source" in matched or flags.kind not in (None, "kills", "composition"):
        return None
    others = [head for head in heads if head not in fields.values() and head.cells]
    settled = [head for head in others if head.meaning.settled and head.meaning.fields == ("kill",)]
    if settled:
        return _sources(fields, settled, heading) if len(settled) > 1 else None
    ages = [(head, age) for head in others if (age := _age(head))]
    if flags.kind == "composition":
        return Wide("composition", fields, "age", ages) if len(ages) > 1 else None
    numeric = [head for head in others if head.is_amount or (not head.given and not head.error_field)]
    parts = [head for head in numeric if is_part(head.text)]
    total = next(filter(_is_called_total, parts), None)
    own = [head for head in parts if head is not total]
    if len(own) < 2 or len(set(map(_name, parts))) < len(parts):
        return None
    labels = listed(quoted(_name(head)) for head in own)
    clear = _surely_add_up(parts, total, others, heading.title)
    nearest = next(filter(None, map(subjects, (heading.title, *names))), None)
    if not flags.kind and len(ages) >= len(own):
        readings = [("they add up to the kill", "--kind kills"), ("they are a sample", "--kind composition")]
        raise UnreadableError(either("This is a table of years by ages.", readings), heading.row)
    if not flags.kind and nearest != {"kills"} and not all("kills" in topics(head.text) for head in own):
        if not clear or any(head.error_field for head in others):
            return None
        doubt = f"This is a table of years by {labels}, and nothing says what its numbers are."
        raise UnreadableError(either(doubt, [("they are animals killed", "--kind kills")]), heading.row)
    if not clear:
        added = " ".join(column_flag(head.name, "kill") for head in own)
        alone = [(f"{quoted(head.label)} alone", naming(head, "kill", heading)) for head in parts[-4:]]
        doubt = "It is not clear which columns make up the kill."
        raise UnreadableError(either(doubt, [(f"the sum of {labels}", added), *alone]), heading.row)
    by_class = all("class" in topics(_name(head)) or _age(head) for head in own)
    if total and by_class and len(total.given) >= max(len(head.given) for head in own):
        return Wide("kills", fields, "source", [(total, "")], _errors([total], heading), parts)
    return _sources(fields, parts, heading)


def _is_called_total(head: Head) -> bool:
    return only_about(head.label, "whole", "kills") and "whole" in topics(head.label)


def _surely_add_up(parts: Sequence[Head], total: Head | None, others: Sequence[Head], title: str) -> bool:
    """Columns may also be rival series of one kill, or the same animals sorted in two ways."""
    if total and total.given:
        return same_sums([total], [head for head in parts if head is not total])
    if len(parts) > 2 and any(same_sums([head], [p for p in parts if p is not head]) for head in parts):
        return True
    if any(same_sums(parts[:cut], parts[cut:]) for cut in range(2, len(parts) - 1)):
        return False
    left_out = [head for head in others if head not in parts and head.given and not head.error_field]
    if any(is_category(head.label) and not head.meaning.fields for head in left_out):
        return False
    left_out = [head for head in left_out if head.is_numeric]
    known = [bool(is_category(_name(head)) or _age(head)) for head in parts if head is not total]
    return all(known) or (
        not left_out and (2 * sum(known) > len(known) or not _BY.isdisjoint(words_of(title)))
    )


def _sources(fields: Mapping[str, Head], parts: Sequence[Head], heading: Heading) -> Wide:
    return Wide("kills", fields, "source", [(head, _name(head)) for head in parts], _errors(parts, heading))


def _name(head: Head) -> str:
    """`Gillnet`, whether it stands under `Catch` or over it."""
    telling = (text for text in (*head.cells, head.group) if text and not only_about(text, "kills", "middle"))
    return next(telling, head.label)


def _age(head: Head) -> str | None:
    words = [word for word in head.label.replace("_", " ").split() if word.lower() not in ("age", "edad")]
    try:
        return read_age_class(" ".join(words).removeprefix("X").removeprefix("age").removeprefix("Age"))
    except CellError:
        return None


def _errors(parts: Sequence[Head], heading: Heading) -> dict[str, dict[int, Head]]:
    """Each part's CV or SE, from the column after it. One at the far end alone may be of their sum."""
    errors: dict[str, dict[int, Head]] = {}
    for head in parts:
        for after in heading.heads[head.index + 1 : head.index + 2]:
            if after.error_field in ("cv", "se") and not after.ignored:
                errors.setdefault(after.error_field, {})[head.index] = after
    last = {parts[-1].index} if len(parts) > 1 else set()
    return {name: own for name, own in errors.items() if own.keys() != last}
