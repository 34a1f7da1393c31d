"""The steps of `train_translator`.

`conventions` finds the text's scripts and punctuation, and `mismatches` warns of inputs in another
language. `preparation` tokenises and aligns the text. `estimation` makes the models of it, with the
phrases that `extraction` counts. `tuning` then fits the settings to one of the `objectives`, and
`expected_score` is its optimiser for the feature weights. For Hindi and Urdu, `priors` starts from
the built-in model, and `vetting` checks the links against its lexicon.
"""
