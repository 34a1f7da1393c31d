"""What the classifier knows about a word.

`spelling` has character models of terms and of native words. `evidence` joins their scores with the
word's label counts into a row of features. `classes` induces word classes, which describe context.
"""
