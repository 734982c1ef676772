"""The search for cheaper schemes."""
