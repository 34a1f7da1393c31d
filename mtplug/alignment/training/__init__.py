"""From a corpus to a trained aligner.

`schedule.train` runs the iterations of EM. After each, it runs the hooks and may save a
`checkpoint`. `tuning` trains several times, to choose lambda on gold links.
"""
