"""What the fitted population models share: their data, results, checks and refits."""
