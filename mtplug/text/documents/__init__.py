"""Documents: changing the prose in a file, and giving back all else byte for byte.

`formats` chooses a reader by name or extension. A reader (`json_strings`, `tables`, `gettext`,
`subtitles`, `markdown`, `markup`) finds the document's `passages`, and says how each writes its
special characters (`escapes`). `masking` turns a passage into one plain line, with masks for its
tags and placeholders, and turns the changed line into edits. `cut_words` keeps a word whole when a
tag lies inside it. `document` reads the file, sends the lines through a tool such as the
translator, and applies the edits. Nothing here knows a language.
"""
