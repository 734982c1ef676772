"""Runs of a scheme on real costs, and the check that it is right for all of them."""
