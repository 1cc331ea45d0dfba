"""Translatable text, number formats, and a gettext catalogue for each language."""
