"""Cells to numbers, years, units and stocks."""
