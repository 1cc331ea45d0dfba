"""Schema, connections, migrations and queries: the only code that holds SQL."""
