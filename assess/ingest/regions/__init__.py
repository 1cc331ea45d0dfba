"""What an NMFS region keeps in layouts of its own: summary tables, lists of cases, and illustrated text."""
