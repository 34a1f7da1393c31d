"""What a translator learns and saves.

`phrase_table` holds the translations, `inflections` guesses those of unseen word forms, and
`channel` mixes the table's probabilities with the transliterator's. `components` gathers the
learned parts in one record, and `settings` has the feature weights and the limits of the search.
"""
