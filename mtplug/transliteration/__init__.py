"""Spelling a word in another script: generators, re-ranking and n-best cuts."""
