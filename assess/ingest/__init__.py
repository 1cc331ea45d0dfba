"""A user's tables as checked rows, held by column."""

from assess.ingest.blank_files import describe, template
from assess.ingest.checks.jumps import jump_warnings
from assess.ingest.checks.totals import is_total
from assess.ingest.common.problems import merged
from assess.ingest.reader import read_files

__all__ = ["describe", "is_total", "jump_warnings", "merged", "read_files", "template"]
