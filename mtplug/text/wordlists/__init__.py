"""Word lists as users have them: typed by hand, or saved by a spreadsheet or a data frame.

`reader.py` is the entry point. It shows a list's first lines to `layout.py`, which finds the
delimiter, title and header, and to `columns.py`, which finds the columns that hold the words. Then
it yields the rows, which `cells.py` cuts from the lines. `pronunciations.py` first puts tabs into a
pronunciation dictionary. `json_lines.py` makes a table of JSON lines, in which `sides.py` finds the
text, as it does in a corpus.
"""
