"""Readers for the files that users give to `solve`."""
