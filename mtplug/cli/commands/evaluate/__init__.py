"""Score output against gold answers."""
