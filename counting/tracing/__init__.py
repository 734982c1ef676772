"""`trace`: count a user's program, try to prove it correct, and try to refute it."""
