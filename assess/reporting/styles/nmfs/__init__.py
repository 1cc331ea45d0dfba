"""The style of the NMFS stock assessment reports."""
