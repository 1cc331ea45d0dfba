"""The record as web pages: a table of stocks, each stock's history, and each run."""
