"""Cost functions for durations and tours, stored as tables of 2^n costs."""
