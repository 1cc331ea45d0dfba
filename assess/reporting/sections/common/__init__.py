"""A stored run as the sections and styles look at it, and the terms that they share."""
