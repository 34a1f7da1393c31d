"""Reading what the user gives to a transliterator.

`pairs` reads the training rows: `weights` finds the weight of each, and `noise` drops or corrects
the flawed ones. `lists` reads the words to spell, the lexicon and the dictionary. `notation`
hides phones and meaningful capitals from normalising, and brings them back in spellings.
"""
