"""N-gram models: counting, Kneser-Ney and Witten-Bell estimation, ARPA output, kenlm loading."""
