"""The kinds of source of mortality that the NMFS guidelines keep apart (section 3.3.2)."""

import re
from functools import cache

from assess.records.names import fold

COMMERCIAL = "commercial"
CATEGORIES = (
    COMMERCIAL,
    "recreational",
    "tribal",
    "foreign",
    "other-fishery",
    "subsistence",
    "vessel-strike",
    "other",
)

# The first that matches decides, so a research trawl is not a fishery and a gillnet stranding is.
_WORDS = (
    ("other-fishery", r"other fishery|non ?commercial"),
    ("other", r"non ?fish\w*|research|scientific|debris|investigacion"),
    ("tribal", r"tribal|tribe|treaty"),
    ("recreational", r"recreational|sport|recreativa|deportiva"),
    ("foreign", r"foreign|non u ?s|canad(a|ian)|mexican|greenland|extranjer[ao]"),
    ("subsistence", r"subsisten(ce|cia)|(native|aboriginal) \w+|hunt(s|ing|ed)?|caza"),
    ("vessel-strike", r"(vessel|ship|boat) ?(strike|collision)s?|strikes?|propeller|colision(es)?"),
    (
        COMMERCIAL,
        r"comm?ercial|fisher(y|ies)|fishing|bycatch|\w*nets?|\w*trawls?|longlines?|seine|pots?|hook|gear"
        r"|pesquerias?|pesca",
    ),
    (
        "other",
        r"strand(ing|ings|ed)|shoot(ing|ings)|shot|gunshot|oil|tar|spill|harassment|dogs?|vehicle|removals?"
        r"|entrainment|power plant|sonar|navy|explosi\w+|bomb|harpoon|whaling|captures?|human interaction"
        r"|varamientos?|^other$",
    ),
)
_PATTERNS = [(category, re.compile(rf"\b(?:{words})\b")) for category, words in _WORDS]
_SPORADIC = re.compile(
    r"\b(strand|shoot|shot|gunshot|entangle|debris|harass|strike|shipstrike|collision|colision|varamiento)"
)


@cache
def category_named(words: str) -> str | None:
    """The category that a source's name, or a user's own word for its kind, points to."""
    folded = fold(words)
    return next((category for category, pattern in _PATTERNS if pattern.search(folded)), None)


def is_sporadic(source: str) -> bool:
    """Whether the name is of a cause that is recorded when it is seen, and not by monitoring each year."""
    return bool(_SPORADIC.search(fold(source)))
