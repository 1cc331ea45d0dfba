"""What every step shares: cells, the kinds' columns, the words for them, and the log of problems."""
