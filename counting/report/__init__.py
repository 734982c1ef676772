"""The report: a study, its exhibits (figures and tables), and the pages that show them."""
