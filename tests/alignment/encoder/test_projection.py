import numpy as np

from mtplug.alignment.encoder.projection import Projection, fit_projections


def test_a_rotated_and_shifted_language_is_brought_back():
    random = np.random.RandomState(0)
    target = random.normal(size=(4200, 8))
    rotation = np.linalg.qr(np.eye(8) + random.normal(size=(8, 8)))[0]
    source = (target + random.normal(0, 0.1, target.shape)) @ rotation + 5
    source, target = source.astype(np.float16), target.astype(np.float16)
    centerings = Projection.centering(source), Projection.centering(target)

    def held_out_cosine(projections):
        return (projections[0].apply(source[4000:]) * projections[1].apply(target[4000:])).sum(1)

    fitted = fit_projections(centerings, source[:4000], target[:4000])
    assert held_out_cosine(centerings).mean() < 0.3
    assert held_out_cosine(fitted).mean() > 0.8
    assert fit_projections(centerings, source[:0], target[:0]) is centerings
