"""Speed as ratios to a peer in the same run, and long simulations. Run as `python -m benchmarks.NAME`."""
