"""MGIZA++: its file formats, and running it an iteration at a time."""
