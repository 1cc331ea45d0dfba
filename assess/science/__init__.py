"""Arrays in, arrays out: no database, files, printing or stock names."""
