"""The mixture of a transliteration model and a noise model, and how it is trained.

`model.py` holds the `Mixture`, which turns unit counts into lattice weights. `unsupervised.py`
chooses the training pairs and the first counts, runs `em.py`, and tests the result against
chance. `seeds.py` adds the counts of known pairs. `executor.py` runs E-steps on threads or a
cluster. The aligner uses this package directly, without the classifier.
"""
