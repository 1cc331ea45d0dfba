"""A user's tables as checked rows, held by column."""

from assess.ingest.jumps import jump_warnings
from assess.ingest.reader import read_files
from assess.ingest.rules import is_total
from assess.ingest.templates import describe, template

__all__ = ["describe", "is_total", "jump_warnings", "read_files", "template"]
