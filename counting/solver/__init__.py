"""Run a scheme on real costs."""
