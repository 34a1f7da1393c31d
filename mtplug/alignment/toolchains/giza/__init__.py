"""MGIZA++: its file formats, and running it an iteration at a time.

The `driver` writes the corpus as MGIZA++'s `inputs` and runs its `programs` in `steps`. Between
steps, hooks change the `tables`, and at the end the links are read from the `a3` files.
`interpolation` changes one table file, for those who script MGIZA++ themselves.
"""
