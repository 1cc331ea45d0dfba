"""Closed-loop trials of a limit rule (Wade 1998)."""
