"""Which terms to transliterate."""
