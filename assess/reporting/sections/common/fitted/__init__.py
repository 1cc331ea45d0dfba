"""What the fitted population models' sections share."""
