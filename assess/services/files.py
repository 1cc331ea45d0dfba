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
    place = target.resolve()
    try:
        with tempfile.TemporaryDirectory(prefix=f".{place.name}.", dir=place.parent) as scratch:
            draft = Path(scratch) / place.name
            yield draft
            for path in (draft, *draft.rglob("*")):
                if path.is_file():
                    with path.open("r+b") as file:
                        os.fsync(file.fileno())
            draft.replace(place)
    except OSError as error:
        raise AssessError(f"Cannot write {target}: {error.strerror or error}.") from None
