"""The threshold method, which looks at the costs and so is not held to the lower bound."""
