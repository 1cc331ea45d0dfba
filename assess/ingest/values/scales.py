"""A stated scale, such as `in millions`, `×1000` or `10³`, as a power of ten."""

import re
import unicodedata
from typing import NamedTuple

_POWERS = {"ten": 1, "dec": 1, "hun": 2, "cie": 2, "cen": 2, "tho": 3, "mil": 3, "bil": 9}
_WORDS = (
    r"(?:(?:tens|hundreds|thousands?|decenas|cientos|centenas|miles)(?: of| de)? |10{1,3} (?=\w+s\b))?"
    r"(?:hundreds?|thousands?|[mb]illions?|mill[oó]n(?:es)?|millares|centenas|cientos"
    r"|(?<=en )miles|(?<=as de |os de )miles|miles(?= de )|(?<=[(\[])mil(?=[)\]]))"
)
_SCALE = re.compile(
    rf"(?:(?<![^\W\d_])|(?=/))(?<!per )(?<!por )(?<!not )(?<!no )(?<!not in )(?<!no en )(?:(?:in|en) )?(?:"
    rf"(?P<words>{_WORDS})"
    r"|(?<!\d)(?:[x×*] ?)?(?:10 ?(?:\^|\*\*)|1e\+?0?|10(?=[²³⁴⁵⁶⁹]))(?P<power>[1-9²³⁴⁵⁶⁹])"
    r"|(?:[x×/] ?|\b(?:units?|unidad(?:es)?)(?::| of| de) ?|(?<=in )|(?<=en )|(?<=[(\[_]))"
    r"1(?P<zeros>(?:[ ,.]?0){2,9})(?:['’]?s)?"
    r"|(?<![\d,.])(?<!\d )(?:1(?=[0,. ]+['’]?s)|['’])?(?P<ending>0{0,2}(?:[ ,.]?000)+)(?:['’]?s)?"
    r"|(?<=[(\[])(?P<k>k)(?=[)\]])"
    r")(?![^\W_])(?![,.]\d)",
    re.IGNORECASE,
)


class Scale(NamedTuple):
    power: int
    words: str
    before: str
    after: str


def _power(word: str) -> int:
    if word.isdecimal():
        return word.count("0")
    return 6 if word.startswith(("milli", "millo", "milló")) else _POWERS[word[:3]]


def scale_in(text: str) -> Scale | None:
    match = _SCALE.search(text)
    if match is None:
        return None
    if match["words"]:
        words = [word for word in match["words"].lower().split() if word not in ("of", "de")]
        power = sum(map(_power, words))
    elif match["power"]:
        power = int(unicodedata.digit(match["power"]))
    else:
        power = (match["zeros"] or match["ending"] or "000").count("0")
    return Scale(power, match[0], text[: match.start()], text[match.end() :])
