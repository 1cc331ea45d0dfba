"""A grid to named columns."""
