"""Render tables, text and figures in each format. Nothing here depends on a particular exhibit."""
