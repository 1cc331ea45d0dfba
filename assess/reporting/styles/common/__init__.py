"""The parts that both styles share."""
