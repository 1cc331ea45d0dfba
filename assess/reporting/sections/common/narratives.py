"""Which of the authors' texts belongs where, with its live values filled in."""

import re
from collections.abc import Iterable
from dataclasses import replace

from assess.language.text import Language, Text, as_text
from assess.records.authoring import LIVE_VALUES, MARK, REPLACE
from assess.records.inputs import Narrative
from assess.records.runs import Run
from assess.reporting.sections.common.pbr_figures import UNDETERMINED, UNKNOWN, figures

WHOLE_REPORT = ""
_NOT_IN_REPORT = "—"


class Narratives:
    """A text written only in the other language is kept, since dropping it would lose an author's words."""

    def __init__(self, narratives: Iterable[Narrative], language: Language, runs: Iterable[Run] = ()) -> None:
        preferred_last = sorted(narratives, key=lambda narrative: narrative.lang == language)
        self._texts = {(row.stock, row.section): row for row in preferred_last if row.text.strip()}
        self._runs = {run.stock: run for run in runs}

    def on(self, stock: str, *sections: str) -> list[Narrative]:
        found = (self._texts.get((stock, section)) for section in sections)
        filled = (replace(row, text=self._filled(row)) for row in found if row)
        return [row for row in filled if row.text.strip()]

    def replaces(self, stock: str, section: str) -> bool:
        """Whether the authors' text stands in place of the generated one, and not after it."""
        row = self._texts.get((stock, section))
        return row is not None and any(mark[1].lower() == REPLACE for mark in MARK.finditer(row.text))

    def _filled(self, row: Narrative) -> str:
        def value(mark: re.Match[str]) -> str:
            name = mark[1].lower()
            if name not in LIVE_VALUES:
                return "" if name == REPLACE else mark[0]
            run = self._runs.get(mark[2] or row.stock)
            if name == "year" and not (row.stock or mark[2]):
                run = max(self._runs.values(), key=lambda run: run.year, default=None)
            return _live(run, name).in_language(row.lang) if run else _NOT_IN_REPORT

        return MARK.sub(value, row.text)


def _live(run: Run, name: str) -> Text:
    if name == "year":
        return as_text(str(run.year))
    method = run.methods.get("pbr")
    written = figures(method.values) if method and method.has_result else {}
    return written.get(name, UNDETERMINED if name.endswith("pbr") else UNKNOWN)
