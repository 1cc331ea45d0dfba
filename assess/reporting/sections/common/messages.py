"""A method's stored messages, dressed for print."""

from collections.abc import Collection

from assess.language.grammar import capitalised, in_sentence
from assess.language.messages import AboutPopulation, PopulationName, finding_of
from assess.language.text import Text, joined
from assess.records.runs import MethodRun
from assess.reporting.sections.common.assessment import Assessment
from assess.reporting.sections.common.sources import population_name


def messages(own: Assessment, method: MethodRun, *kinds: str, but: Collection[str] = ()) -> list[Text]:
    """The findings of those of these kinds, leaving out the codes in `but`."""
    return [dressed(own, m.text) for m in method.messages if m.kind in kinds and m.code not in but]


def coded(own: Assessment, method: MethodRun, *codes: str) -> list[Text]:
    return [dressed(own, message.text) for message in method.messages if message.code in codes]


def dressed(own: Assessment, text: Text, *, remedy: bool = False) -> Text:
    """Populations take their names, and one that is the stock goes without saying. The remedy is left out."""

    def named(part: Text) -> Text:
        if isinstance(part, PopulationName) and (name := population_name(part.identifier)):
            return in_sentence(name)
        if not isinstance(part, AboutPopulation):
            return part
        if part.population == own.run.stock:
            return capitalised(part.text)
        return joined([population_name(part.population) or part.population, part.text], ": ")

    return (text if remedy else finding_of(text)).rewritten(named)
