"""A record system for marine mammal stock assessments."""
