"""The discriminative transliterator (Yao 2014), which can also read a name in other scripts."""
