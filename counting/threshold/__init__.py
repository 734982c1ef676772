"""The threshold method. It inspects the costs, so the lower bound does not apply to it."""
