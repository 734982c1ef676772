"""The fast solver. It replaces costs by ranks, and processes layers in tiles with vector code."""
