"""The pages that a study writes and prints. Each page reads the list of exhibits."""
