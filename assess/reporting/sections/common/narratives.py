"""Which of the authors' texts belongs where."""

from collections.abc import Iterable

from assess.language.text import Language
from assess.records.inputs import Narrative

WHOLE_REPORT = ""


class Narratives:
    """A text written only in the other language is kept, since dropping it would lose an author's words."""

    def __init__(self, narratives: Iterable[Narrative], language: Language) -> None:
        preferred_last = sorted(narratives, key=lambda narrative: narrative.lang == language)
        self._texts = {(row.stock, row.section): row for row in preferred_last if row.text.strip()}

    def on(self, stock: str, *sections: str) -> list[Narrative]:
        return [self._texts[stock, section] for section in sections if (stock, section) in self._texts]
