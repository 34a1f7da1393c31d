"""Telling which tokens of a text are terms to transliterate (TTT), and not to translate.

The entry points are `training` and `identifier`, whose public class stands in front of a `tagger`.

Training reads its `inputs` as `tokens`. No one labels these: `labels` derives soft labels from a
translation or from spelling. The `classifier` is then a logistic `regression` on `features`. The
other method, `thesis`, learns the contexts of the words that `rules` pick.
"""
