"""A simulated dolphin population and samples of it. It shares no code with the methods that it tests.

Draws come from `RandomState`, whose stream NumPy keeps the same in every release.
"""
