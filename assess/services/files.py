"""Writing files and folders whole or not at all."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from assess.errors import AssessError


@contextmanager
def drafted(target: Path) -> Iterator[Path]:
    """A path beside `target` to write a file or folder at. It takes the target's name if all goes well."""
    with scratch_for(target) as draft:
        yield draft
        publish(draft, target)


@contextmanager
def scratch_for(target: Path) -> Iterator[Path]:
    """A path with the target's name, in a passing folder beside it."""
    place = target.resolve()
    if place.exists() and not (place.is_file() or place.is_dir()):
        raise AssessError(f"Cannot write {target}: it is not an ordinary file.")
    try:
        with tempfile.TemporaryDirectory(prefix=".assess-", dir=place.parent) as scratch:
            yield Path(scratch) / place.name
    except OSError as error:
        raise AssessError(f"Cannot write {target}: {error.strerror or error}.") from None


def publish(draft: Path, target: Path) -> None:
    for path in (draft, *draft.rglob("*")):
        if path.is_file():
            with path.open("r+b") as file:
                os.fsync(file.fileno())
    draft.replace(target.resolve())
