"""Columns to rows that may be stored."""
