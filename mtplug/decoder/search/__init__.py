"""From a line's tokens to its best translations.

`spans` finds the words and phrases that can be translated, `candidates` collects their possible
targets, and `features` scores these as translation options. `terms` and `sentence` add the
features that depend on the sentence. `lattices` takes batches of lines through these steps.
`stack_decoder` searches the options with the language model, and `output` reads the text and the
feature values off its paths.
"""
