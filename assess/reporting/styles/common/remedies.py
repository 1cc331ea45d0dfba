"""What the person who makes a report could do about its gaps and doubts. The report's reader is not told."""

from assess.language.grammar import some_of
from assess.language.text import Text
from assess.reporting.sections.common.assessment import Report


def remedies(report: Report) -> list[str]:
    """A line for each message that has a remedy, with the methods and stocks that gave it."""
    given: dict[Text, list[tuple[str, str]]] = {}
    for own in report.stocks:
        for name, method in own.run.methods.items():
            for message in method.messages:
                if message.remedy and message.code != "mostly_prior" and own.run.applies(name):
                    given.setdefault(message.text, []).append((name, own.run.stock))
    lines = []
    for text, pairs in given.items():
        methods, stocks = (list(dict.fromkeys(names)) for names in zip(*pairs, strict=True))
        lines.append(f"{', '.join(methods)} ({some_of(stocks, 3)}): {text}")
    return lines
