"""The search for cheaper schemes, and the schemes that it has found."""
