"""The frozen types and kinds that the layers pass to one another."""
