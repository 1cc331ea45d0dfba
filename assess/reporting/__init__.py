"""Stored results to figures, HTML and PDF. Nothing here computes science."""

from assess.reporting.document import Document, build_report

__all__ = ["Document", "build_report"]
