"""One module per method: its parameters, the data it needs and its call into `assess.science`."""
