"""A stored result in a few terminal lines, whichever release stored it."""

import logging

from assess.methods.engine.registry import all_methods
from assess.records.runs import SUMMARY, MethodRun


def summarise(result: MethodRun) -> list[str]:
    """The method's own words, or else its values as stored, where the method or a quantity has gone."""
    try:
        return all_methods()[result.method].summarise(result)
    except Exception:
        logging.getLogger("assess.as_stored").debug("%s is shown as stored.", result.method, exc_info=True)
    values = (
        " ".join(map(str, (*row.dimensions.values(), row.quantity, row.text or f"{row.value:,.6g}")))
        for row in result.part(SUMMARY)
        if row.plain is not None
    )
    return [f"As stored: {'; '.join(values) or 'no headline values'}."]
