"""One module for each figure or table, with its name, data, drawing and caption."""
