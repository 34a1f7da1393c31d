"""Finding, scoring and replacing the unknown words in other systems' output."""
