"""Working with other aligners and with Moses.

`giza` trains with MGIZA++ in place of the built-in models, and reads and writes its files. `moses`
writes links and lexical tables for train-model.perl. `exports` writes mined pairs for Moses'
transliteration module and as eflomal's priors.
"""
