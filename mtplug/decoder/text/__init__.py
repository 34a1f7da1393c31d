"""Reading raw lines and writing finished ones.

`tokenizer` cuts a line into tagged tokens, and `detokenizer` joins the phrases that the search
chose for them. Both follow the language pair's `style`. `target_text` reads training text in the
target language, and notes how its words are written. `foreign` tells which punctuation belongs to
text in another language.
"""
