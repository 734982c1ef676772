"""Steps, the schemes that are made of them, and the check of a scheme's soundness."""
