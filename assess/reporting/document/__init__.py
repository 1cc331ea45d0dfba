"""Blocks, tables, numbers and charts. Nothing here knows a method or a style."""
