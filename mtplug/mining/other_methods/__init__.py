"""other_methods."""
