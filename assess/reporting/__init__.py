"""Stored results to figures, HTML and PDF. Nothing here computes science."""
