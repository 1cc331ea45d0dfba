"""A user's tables as checked rows, held by column."""

from assess.ingest.blank_files import describe, template
from assess.ingest.checks.jumps import jump_warnings
from assess.ingest.checks.row_rules import is_total
from assess.ingest.reader import read_files

__all__ = ["describe", "is_total", "jump_warnings", "read_files", "template"]
