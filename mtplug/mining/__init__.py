"""Finding transliterations among word pairs: the character lattice, the mixture, its trainers."""
