"""Translation between close languages, with transliteration competing for every word."""
