"""Durations, tours and the files they come in."""
