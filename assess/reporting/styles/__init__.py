"""The outline of a whole report, by each body's conventions."""
