"""Bayesian population models, and the importance sampler that fits them all."""
