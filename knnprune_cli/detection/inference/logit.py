"""The probability that a candidate is the set of objectives, by a multinomial logit.

This is McFadden's conditional logit. A candidate's score is the weighted sum of its features, and the
probabilities are the softmax of the scores. One more alternative, with a score of 0, stands for the case that
no candidate is right.
"""

import numpy as np

from knnprune.arrays import Floats

from .features import FEATURE_NAMES, feature_matrix
from .hints import names_are_alike
from .statistics import Candidates
from .weights import WEIGHTS


def probabilities_of(candidates: Candidates) -> Floats:
    """Return a probability for each candidate. What they lack to 1 is the probability that none is right."""
    weights = np.array([WEIGHTS[name] for name in FEATURE_NAMES])[:, int(names_are_alike(candidates.hints))]
    scores = feature_matrix(candidates) @ weights
    highest = scores.max(initial=0)
    odds: Floats = np.exp(scores - highest)
    return odds / float(odds.sum() + np.exp(-highest))
