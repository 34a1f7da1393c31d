"""wordlists."""
