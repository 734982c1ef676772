"""Operation counts: exact, symbolic and to any precision."""
