"""Evidence against a reading that the header alone would allow. Each doubt stops the load with its flags."""

import re
from collections.abc import Sequence
from statistics import median

from assess.ingest.common.cells import text_of
from assess.ingest.common.choices import column_flag, either, flag
from assess.ingest.common.clues import only_about, subjects, topics, words_of
from assess.ingest.common.columns import STATES
from assess.ingest.common.problems import UnreadableError, listed, quoted
from assess.ingest.flags import IGNORE, Flags
from assess.ingest.tables.heads import Head, Heading, ratios, same_sums
from assess.ingest.tables.kind_and_fields import Match
from assess.ingest.tables.proposals import naming
from assess.ingest.tables.years_by_parts import is_part

_AMOUNTS = {"surveys": "estimate", "kills": "kill", "composition": "count"}
_VAGUE = ("middle", "final", "animals")
_SAMPLE_SIZE_RATIO = 3
_LOWEST_LIKELY_CV, _HIGHEST_LIKELY_CV = 0.01, 2
_PROPORTIONAL = 1.02
_MOST_LABELS = 30
_OBSERVED_FISHING = re.compile(
    r"observer.?coverage|cobertura de observ|haul|\bsets\b|\blances\b", re.IGNORECASE
)
_CAUSES = {"further deaths", "cause", "gear"}
_ANY_DEATH = re.compile("kill|mortal|dea[dt]|muert|remov", re.IGNORECASE)
_ANGLE = {"angle", "angulo", "bearing", "marcacion"}
_RATE = re.compile(
    r"\brates?\b|\btasas?\b|\bp[eo]r (?:\d|set|lance|trip|haul|hour|day|unit|km|ton|cent)", re.IGNORECASE
)


class Doubts:
    """`names` are the sheet's and the file's."""

    def __init__(self, match: Match, heading: Heading, flags: Flags, names: Sequence[str]) -> None:
        self.match = match
        self.heading = heading
        self.flags = flags
        self.names = names
        self.kind = match.kinds[0]
        self.unread = [
            head for head in heading.heads if head not in match.fields.values() and not head.ignored
        ]

    def check(self) -> Head | None:
        """Returns the column that the SE belongs to, where that is only proportional to the amount."""
        age = self.match.fields.get("age")
        if self.kind == "composition" and age and age.meaning.unit not in (None, "years"):
            raise UnreadableError(f"{quoted(age.label)} must be in years.", self.heading.row)
        amount = self.match.fields.get(_AMOUNTS.get(self.kind, ""))
        if amount is None:
            self._check_one_each()
            self._check_radial()
            return None
        if not amount.meaning.settled:
            if not self.flags.kind:
                self._check_kind(amount)
            self._check_rivals(amount)
            if self.kind == "kills":
                self._check_further_deaths(amount)
        return self._check_errors(amount)

    def _ask(self, doubt: str, *readings: tuple[str, str]) -> UnreadableError:
        return UnreadableError(either(doubt, readings), self.heading.row)

    def _check_one_each(self) -> None:
        """A row of specimens is one animal, and a row in a bin is one school."""
        if self.kind != "specimens" and "distance_end" not in self.match.fields:
            return
        for head in self.unread:
            counts = {"count", "kill", "estimate"} & {*head.meaning.fields, *head.meaning.loose}
            if counts and head.is_numeric and set(head.numbers) - {1, None} and not head.counts_rows:
                readings = [("it is not a count of rows", column_flag(head.name, IGNORE))]
                if self.kind == "specimens":
                    readings.append(
                        ("it is the number killed", f"--kind kills {column_flag(head.name, 'kill')}")
                    )
                else:
                    readings.append(("it is the school's size", column_flag(head.name, "size")))
                doubt = f"Each row would count as one, but {quoted(head.label)} may say how many it is."
                raise self._ask(doubt, *readings)

    def _check_radial(self) -> None:
        """Observers record a distance from the ship and an angle."""
        distance = self.match.fields.get("distance")
        if distance is None or distance.meaning.settled or "perp" in distance.text.lower():
            return
        others = {word: head for head in self.unread if head.is_numeric for word in words_of(head.text)}
        as_is = (f"it is {quoted(distance.label)}", column_flag(distance.name, "distance"))
        if rival := others.get("perp") or others.get("perpendicular"):
            chosen = (f"it is {quoted(rival.label)}", column_flag(rival.name, "distance"))
            raise self._ask("More than one column could be the distance from the trackline.", chosen, as_is)
        if (angles := sorted(_ANGLE & others.keys())) and "radial" not in others:
            raise self._ask(
                f"Beside {quoted(others[angles[0]].label)}, {quoted(distance.label)} may be the distance "
                "from the observer. If so, multiply it by the angle's sine.",
                ("it is the distance from the trackline", as_is[1]),
            )

    def _labels(self) -> list[str]:
        """The short labels that the reading leaves out, or takes for references."""
        heads = [*self.unread, *filter(None, [self.match.fields.get("reference")])]
        labels = {
            text_of(cell) for head in heads if not head.is_numeric for cell in head.given[:_MOST_LABELS]
        }
        return [label for label in sorted(labels) if len(label.split()) <= 2 and not label[-1].isdigit()]

    def _check_kind(self, amount: Head) -> None:
        around = [self.heading.title, amount.group]
        as_is = (f"{quoted(amount.label)} is {_WHAT[self.kind]}", flag("kind", self.kind))
        as_kills = (f"{quoted(amount.label)} is {_WHAT['kills']}", flag("kind", "kills"))
        if self.kind == "kills":
            if _RATE.search(" ".join(around)) and any(n % 1 for n in filter(None, amount.numbers)):
                raise self._ask("The title and the values suggest rates, not numbers of animals.", as_is)
            return
        if only_about(amount.label, *_VAGUE):
            nearest = next(
                (text for text in (amount.group, self.heading.title, *self.names) if subjects(text)), ""
            )
            of_kills = [nearest] if subjects(nearest) == {"kills"} else []
            of_kills += [text for text in around if topics(text) & {"gear", "surveys"} == {"gear"}]
            of_kills += [
                head.text
                for head in self.unread
                if topics(head.text) & {"kills", "cause", "gear"} or _OBSERVED_FISHING.search(head.text)
            ]
            of_kills += [label for label in self._labels() if topics(label) & {"kills", "gear"}]
            if of_kills and self.kind == "surveys":
                doubt = f"The columns are those of surveys, but {quoted(of_kills[0])} speaks of mortality."
                raise self._ask(doubt, as_is, as_kills)
            others = [
                clue
                for clue in (*around, *self.names, *self._labels(), *(h.text for h in self.unread))
                if "reproduction" in topics(clue)
            ]
            others += [
                head.label for head in self.unread if set(STATES) & set(head.meaning.fields) - {"males"}
            ]
            if others:
                raise self._ask(
                    f"{quoted(others[0])} speaks of reproduction, so {quoted(amount.label)} may be "
                    "a sample's size; `assess template reproduction` shows the columns for one.",
                    as_is,
                )
        if self.kind == "surveys" and not {"kind", "series"} & {*self.match.fields, *self.flags.fill}:
            partial = [
                text
                for text in around
                if "index" in topics(text) or topics(text) & {"young", "aside"} == {"young"}
            ]
            partial += [
                text
                for text in around
                if topics(text) & {"density", "groups"} and "surveys" not in topics(text)
            ]
            partial += [name for name in self.names if "young" in topics(name)]
            if partial:
                doubt = f"{quoted(partial[0])} suggests that these are not estimates of the whole stock."
                raise self._ask(doubt, as_is, ("it is an index", flag("index", amount.label)))

    def _check_rivals(self, amount: Head) -> None:
        field = _AMOUNTS[self.kind]
        rivals = [head for head in self.unread if head.is_amount and self._rivals(head, amount)]
        if rivals and self.kind != "composition":
            raise self._ask(
                f"More than one column could be the {field}.",
                *(
                    (f"it is {quoted(head.text)}", naming(head, field, self.heading))
                    for head in (amount, *rivals)
                ),
            )

    def _check_further_deaths(self, amount: Head) -> None:
        """Serious injuries count with the dead, and so does another cause beside `Bycatch` or `Catch`."""
        numbers = [head for head in self.unread if head.is_amount and "non" not in words_of(head.label)]
        further = [head for head in numbers if topics(head.label) & _CAUSES == {"further deaths"}]
        if not _ANY_DEATH.search(amount.text) and "whole" not in topics(amount.text):
            causes = list(filter(_names_a_cause, numbers))
            if causes and not same_sums([amount], causes):
                further += causes
        if further:
            labels = listed(quoted(head.label) for head in further)
            raise self._ask(
                f"{labels} may be deaths beside {quoted(amount.label)}.",
                ("add them", " ".join(column_flag(head.name, "kill") for head in (amount, *further))),
                ("read it alone", " ".join(column_flag(head.name, IGNORE) for head in further)),
            )

    def _rivals(self, head: Head, amount: Head) -> bool:
        against = ratios(head, amount)
        if set(against) <= {1} and head.numbers == amount.numbers:
            return False
        own, other = topics(amount.text), topics(head.text)
        same_subject = only_about(head.label, self.kind, *_VAGUE, "whole")
        if amount.meaning.words == "n":
            error = self.match.fields.get("cv") or self.match.fields.get("se")
            between = error is not None and amount.index < head.index < error.index
            larger = bool(against) and median(against) >= _SAMPLE_SIZE_RATIO
            if (same_subject and amount.label == "n") or (larger and (amount.label == "n" or between)):
                return True
        if same_subject and self.kind in other - own:
            return True
        if "partial" in other or ("partial" not in own and against and median(against) < 1):
            return False
        if "partial" in own or only_about(amount.label, "middle"):
            return same_subject or self.kind in other
        return same_subject and "final" in other and "final" not in own and amount.meaning.words != "kill"

    def _check_errors(self, amount: Head) -> Head | None:
        """An error is written after the column that it belongs to, and under the same heading."""
        for name, error in self.match.fields.items():
            if name not in ("cv", "se") or error.meaning.settled or error is amount:
                continue
            if error.label.endswith("²"):
                doubt = f"{quoted(error.label)} may be a square. If so, give its square root."
                raise self._ask(doubt, ("the mark is a footnote's", column_flag(error.name, name)))
            before = [head for head in self.heading.heads[: error.index] if not head.error_field]
            owner = before[-1] if before else amount
            if owner not in self.unread or not owner.is_numeric or not owner.cells:
                continue
            apart = _heading_of(error) not in ("", _heading_of(amount)) and error.group == owner.group
            factor = not topics(owner.label) and max(filter(None, owner.numbers), default=2) < 1
            if (
                not apart
                and not factor
                and error.index > amount.index
                and not (name == "se" and _fits(error, owner, amount))
            ):
                continue
            scales = ratios(amount, owner)
            if len(scales) > 1 and 0 < max(scales) <= _PROPORTIONAL * min(scales) and not apart:
                return owner if name == "se" else None
            raise self._ask(
                f"{quoted(error.label)} may belong to {quoted(owner.text)}, not to {quoted(amount.text)}.",
                (f"it is of {quoted(amount.text)}", column_flag(error.name, name)),
                ("it is not", column_flag(error.name, IGNORE)),
            )
        return None


_WHAT = {"surveys": "the stock's abundance", "kills": "the number killed", "composition": "the count at age"}


def _names_a_cause(head: Head) -> bool:
    about = topics(head.label)
    if about & {"class", "whole", "further deaths"}:
        return False
    return bool(about & {"kills", "gear"}) and is_part(head.label)


def _heading_of(head: Head) -> str:
    return "" if head.cells[:1] == (head.group,) else head.group


def _fits(se: Head, owner: Head, amount: Head) -> bool:
    """Whether an SE is likely for its neighbour, and not for the amount."""
    of_owner, of_amount = (median(ratios(se, head) or [0]) for head in (owner, amount))
    return of_amount < _LOWEST_LIKELY_CV <= of_owner <= _HIGHEST_LIKELY_CV
