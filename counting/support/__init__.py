"""Shared utilities for arguments, number formats, escaping, limits, progress and compilation."""
