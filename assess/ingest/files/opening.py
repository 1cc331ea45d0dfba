"""Opening a file as grids or as a narrative."""

import hashlib
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from assess import ceilings
from assess.errors import Problem
from assess.ingest.common.problems import Log, UnreadableError, merged
from assess.ingest.files.delimited import read_delimited
from assess.ingest.files.encoding import decode
from assess.ingest.files.grid import Grid
from assess.ingest.files.workbook import is_workbook, read_workbook
from assess.ingest.flags import Flags
from assess.records.loading import Batch, ParsedFile


@dataclass
class OpenFile:
    log: Log
    sha256: str = ""
    grids: list[Grid] = field(default_factory=list)
    narrative: str | None = None
    batches: list[Batch] = field(default_factory=list)
    headers: dict[str | None, str] = field(default_factory=dict)

    def parsed(self) -> ParsedFile:
        log = self.log
        return ParsedFile(
            log.file,
            self.sha256,
            tuple(self.batches),
            _sorted(log.problems),
            _sorted(log.warnings),
            self.headers,
        )


def open_files(paths: Sequence[Path], flags: Flags, is_header: Callable[[str], bool]) -> list[OpenFile]:
    """`is_header` tells a column's name from other text, which helps to find the delimiter."""
    return [_open(path, name, flags, is_header) for path, name in zip(paths, _names(paths), strict=True)]


def _names(paths: Sequence[Path]) -> list[str]:
    """Each file's own name, with its folder only where two share a name."""
    shared = Counter(path.name for path in set(paths))
    names = (path.name if path.name and shared[path.name] == 1 else str(path) for path in paths)
    return [name.encode(errors="replace").decode() for name in names]


def _open(path: Path, name: str, flags: Flags, is_header: Callable[[str], bool]) -> OpenFile:
    file = OpenFile(Log(name))
    with file.log.catching_refusal():
        data = _bytes_of(path)
        file.sha256 = hashlib.sha256(data).hexdigest()
        if is_workbook(data):
            file.grids = read_workbook(data, flags, file.log)
            return file
        _check_lines(data)
        text = decode(data, flags.encoding, file.log)
        if path.suffix.lower() in (".md", ".markdown"):
            file.narrative = text.lstrip("\ufeff\n").rstrip()
        else:
            file.grids = [read_delimited(text, is_header)]
    return file


def _bytes_of(path: Path) -> bytes:
    too_large = UnreadableError(f"A file may be at most {ceilings.FILE_BYTES // 10**6:,} MB. Split it.")
    try:
        if path.stat().st_size > ceilings.FILE_BYTES:
            raise too_large
        with path.open("rb") as stream:
            data = stream.read(ceilings.FILE_BYTES + 1)  # a pipe has no size
    except FileNotFoundError:
        raise UnreadableError(f"There is no such file: {path}") from None
    except IsADirectoryError:
        raise UnreadableError("This is a folder. Name the files in it.") from None
    except (OSError, ValueError) as error:
        raise UnreadableError(f"The file cannot be read: {getattr(error, 'strerror', error)}.") from None
    if len(data) > ceilings.FILE_BYTES:
        raise too_large
    return data


def _check_lines(data: bytes) -> None:
    """Before anything copies or splits the text."""
    for end in range(ceilings.LINE_BYTES, len(data), ceilings.LINE_BYTES):
        start = end - ceilings.LINE_BYTES
        if data.find(b"\n", start, end) < 0 and data.find(b"\r", start, end) < 0:
            raise UnreadableError(
                f"A line is longer than {ceilings.LINE_BYTES:,} bytes. A table needs a line for each row.",
                data.count(b"\n", 0, start) + 1,
            )


def _sorted(problems: list[Problem]) -> tuple[Problem, ...]:
    sheets = {sheet: at for at, sheet in enumerate(dict.fromkeys(problem.sheet for problem in problems))}
    ordered = sorted(dict.fromkeys(problems), key=lambda problem: (sheets[problem.sheet], problem.row or 0))
    return tuple(merged(ordered))
