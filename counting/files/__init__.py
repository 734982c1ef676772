"""Readers for the files that users give to `solve`. Each reads a file correctly or refuses it."""
