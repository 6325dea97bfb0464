"""Monte Carlo hypervolume along rays from the reference point, for when exact gains would take too long.

A row is the upper corner of a box from the origin. This integrates in polar coordinates: a thin cone around a
ray holds a volume that grows as its length to the power of the objectives, and of all boxes the one that
reaches farthest along the ray counts. So the best subset is a k-medoids problem whose points are the rays.
"""

import numpy as np
from numpy.random import RandomState

from ....arrays import Floats, Indices
from ...workers import Workers
from .assignment import Cost, Floats32, assign, nearest_medoids, total_savings
from .local_search import LocalSearch, Round, stratified_sample

SMALLEST_SIDE = 1e-20  # so that float32 holds a ray
MOST_OF_THE_CUBE = 0.8
MOST_PROPOSAL_BOXES = 512
ROUNDS, MOST_EVALUATION_RAYS = 8, 750
RAYS_PER_ROW, FEWEST_RAYS_PER_KEPT_ROW = 10, 50
FEWEST_RAYS, MOST_RAYS = 20_000, 1_000_000
MOST_VALUES = 10_000_000  # rays × objectives
MOST_PAIRS = 300_000_000  # rays × kept rows


def draw_rays(boxes: Floats32, count: int, random: RandomState, workers: Workers) -> Floats32:
    """Draw rays through random points in the `boxes`, as the points for `Cost.RAY_VOLUME`.

    This is importance sampling, since uniform directions would mostly miss with many objectives. Each ray is
    scaled so that the boxes' volumes along it add up to 1, as it is drawn more often where boxes overlap.
    """
    sizes = np.log(boxes, dtype=np.float64).sum(axis=1)
    volumes = np.exp(sizes - sizes.max()).cumsum()
    sources = volumes.searchsorted((np.arange(count) + 0.5) * (volumes[-1] / count))
    shares = 1 - random.random_sample((boxes.shape[1], count))
    rays: Floats32 = (-shares.max(axis=0) / shares).T.astype(np.float32, order="C")
    rays /= boxes[sources]
    overlaps = total_savings(Cost.RAY_VOLUME, rays, boxes, np.zeros(len(boxes), np.float32), workers)
    rays *= (overlaps ** (-1 / boxes.shape[1])).astype(np.float32)[:, None]
    return rays


def volume_by_rays(corners: Floats, count: int, workers: Workers) -> tuple[float, float]:
    """Estimate the volume that boxes within the unit cube fill, and give the relative standard error.

    Along each ray, what the farthest box covers is compared with a whole of known volume: all the boxes'
    volumes added up or, if they fill most of it, the cube, which then follows them more closely.
    """
    boxes, random = _as_float32(corners), RandomState(0)
    rays = draw_rays(boxes, count, random, workers)
    order = random.permutation(np.arange(len(boxes)))  # Given a count, it would return int32 on Windows.
    assignment = assign(Cost.RAY_VOLUME, boxes, order, rays, workers)
    covered = -nearest_medoids(assignment, count)[1].astype(np.float64)
    whole, whole_volume = np.ones(count), corners.prod(axis=1).sum()
    if covered.mean() * whole_volume > MOST_OF_THE_CUBE:
        whole, whole_volume = (-rays.max(axis=1).astype(np.float64)) ** corners.shape[1], 1
    share = covered.mean() / whole.mean()
    return float(share * whole_volume), float((covered - share * whole).std() / covered.mean() / count**0.5)


def improve_by_rays(corners: Floats, medoids: Indices, fixed: int, workers: Workers) -> Indices:
    """Swap all but the first `fixed` of `medoids` for rows that cover more, as far as rays can tell."""
    boxes = _as_float32(corners)

    def draw(count: int, medoids: Indices, random: RandomState) -> Floats32:
        sample = medoids[stratified_sample(len(medoids), MOST_PROPOSAL_BOXES, random)]
        return draw_rays(boxes[sample], count, random, workers)

    rounds = plan_rounds(len(corners), corners.shape[1], len(medoids))
    if not rounds:
        return medoids
    return LocalSearch(Cost.RAY_VOLUME, boxes, medoids, fixed, workers).run(rounds, draw)


def _as_float32(corners: Floats) -> Floats32:
    return np.maximum(corners, SMALLEST_SIDE).astype(np.float32)


def plan_rounds(rows: int, objectives: int, n: int) -> list[Round]:
    """Plan many candidates on few rays first, and few on many last. It is empty if n needs too many."""
    fewest = FEWEST_RAYS_PER_KEPT_ROW * n
    wanted = max(RAYS_PER_ROW * rows, FEWEST_RAYS, fewest)
    most = min(wanted, MOST_RAYS, MOST_VALUES // objectives, MOST_PAIRS // n)
    if most < fewest:
        return []
    plan = []
    for rays in np.geomspace(max(fewest, most // 30), most, ROUNDS).astype(int).tolist():
        candidates = max(int(n / 2 * (most / rays) ** 0.7), 30)
        plan.append(Round(rays, candidates, evaluation_size=min(rays // 20, MOST_EVALUATION_RAYS)))
    return plan
