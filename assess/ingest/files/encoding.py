"""Bytes to text."""

import codecs
import re

from assess.ingest.common.problems import Log, UnreadableError, quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What Excel writes for "CSV", "CSV (Macintosh)" and "CSV (MS-DOS)" in English and Spanish.
_CODE_PAGES = ("windows-1252", "mac-roman", "cp850")
_SAMPLE_BYTES = 1_000_000

_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_FOREIGN_WORD = re.compile(r"[A-Za-z]{0,20}[^\x00-\x7f][^\x00-\x40]{0,20}")
# Characters beyond ASCII where English or Spanish would have them.
_PLAUSIBLE = re.compile(
    r"[áéíóúñüçãõâêôèàöäø](?![A-Z])(?:(?<=[A-Za-z].)|(?=[a-z]))"
    r"|(?<![a-z])[ÁÉÍÓÚÑ](?:(?<=[A-Z].)(?![a-z])|(?<![A-Z].)(?=[A-Za-z]))"
    r"|[–—](?:(?<![A-Za-z].)|(?![a-z]))|’(?:(?=s\b)|(?![a-z]))|(?<![A-Za-z])[¿¡‘“]"
    r"|[”…°º¹²³±×·µ§†‡€£©«»\u00a0](?![a-z])|(?<![A-Za-z])[\u00a0µ]"
)


def decode(data: bytes, stated: str | None, log: Log) -> str:
    """A byte-order mark wins over `--encoding`. Lines end in a line feed."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), stated or _unmarked_utf16(data))
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeError as error:
        if encoding:
            row = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise UnreadableError(f"The text is not valid {encoding}. Check --encoding.", row) from None
        _refuse_binary(data[:_SAMPLE_BYTES].decode("latin-1"))
        text = _from_code_page(data, log)
    text = text.rstrip("\x00\x1a")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    _refuse_binary(text)
    return text


def _unmarked_utf16(data: bytes) -> str | None:
    start = data[:2000]
    for encoding, high, low in (
        ("utf-16-le", start[1::2], start[::2]),
        ("utf-16-be", start[::2], start[1::2]),
    ):
        if high.count(0) > 0.7 * len(high) and low.count(0) < 0.1 * len(low):
            return encoding
    return None


def _refuse_binary(text: str) -> None:
    if len(_CONTROL.findall(text, 0, 2000)) >= 10:
        raise UnreadableError("This is neither text nor a workbook. Save it as CSV, xlsx, xls or ods.")
    at = text.find("\x00")
    if at >= 0:
        message = "There is a NUL character, so the file is damaged or is not text. Save it again as CSV."
        raise UnreadableError(message, text.count("\n", 0, at) + 1)


def _from_code_page(data: bytes, log: Log) -> str:
    """The code page in which the accents read as English or Spanish. Its choice is always reported."""
    foreign = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    scores = {name: len(_PLAUSIBLE.findall(foreign.decode(name, "replace"))) for name in _CODE_PAGES}
    encoding = max(scores, key=scores.__getitem__)
    text = data.decode(encoding, "replace")
    word = _FOREIGN_WORD.search(foreign.decode(encoding, "replace"))
    example = quoted(word[0] if word else "")
    another_script = re.search(rb"[\x80-\xff]{4}", foreign.replace(b"\xa0", b" "))
    if another_script or "\ufffd" in text or scores[encoding] <= sum(byte > 127 for byte in foreign) / 2:
        raise UnreadableError(
            f"The text is not UTF-8, and its encoding is unclear ({encoding} gives {example}). "
            "Name it with --encoding, or save the file as CSV UTF-8."
        )
    log.warn(f"The text was read as {encoding}, which gives {example}. If that is wrong, use --encoding.")
    return text
