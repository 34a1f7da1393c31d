"""One module per command: parse, call the library, print. The library is imported late."""
