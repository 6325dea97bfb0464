"""Hypervolume as a sum over rays from the reference point, for when exact gains would take too long.

A row is the far corner of a box from the origin. A thin cone around a ray holds a volume that grows as its
length to the power of the objectives, and of all boxes the one that reaches farthest along the ray counts.
"""

import numpy as np

from ....arrays import Floats, Indices
from ...workers import Workers
from .local_search import Chance, Round, Search, spread_sample
from .service import Cost, Singles, cheapest, serve, total_savings

SMALLEST_SIDE = 1e-20  # so that float32 holds a ray
MOST_OF_THE_CUBE = 0.8
MOST_GUIDES = 512
ROUNDS, MOST_JURORS = 8, 750
RAYS_PER_ROW, FEWEST_RAYS_PER_SITE = 10, 50
FEWEST_RAYS, MOST_RAYS = 20_000, 1_000_000
MOST_VALUES = 10_000_000  # rays × objectives
MOST_PAIRS = 300_000_000  # rays × sites


def draw_rays(guides: Singles, count: int, chance: Chance, workers: Workers) -> Singles:
    """Draw rays through random points in the boxes of `guides`, as clients for `Cost.REACH`.

    Each is scaled so that the guides' volumes along it add up to 1, as it is drawn that much more often
    where boxes overlap. Rays in all directions alike would mostly miss, with many objectives.
    """
    sizes = np.log(guides, dtype=np.float64).sum(axis=1)
    volumes = np.exp(sizes - sizes.max()).cumsum()
    sources = volumes.searchsorted((np.arange(count) + 0.5) * (volumes[-1] / count))
    shares = 1 - chance.random_sample((guides.shape[1], count))
    rays: Singles = (-shares.max(axis=0) / shares).T.astype(np.float32, order="C")
    rays /= guides[sources]
    overlaps = total_savings(Cost.REACH, rays, guides, np.zeros(len(guides), np.float32), workers)
    rays *= (overlaps ** (-1 / guides.shape[1])).astype(np.float32)[:, None]
    return rays


def volume_by_rays(corners: Floats, count: int, workers: Workers) -> tuple[float, float]:
    """Estimate the volume that boxes within the unit cube fill, and give the relative standard error.

    Along each ray, what the farthest box covers is compared with a whole of known volume: all the boxes'
    volumes added up or, if they fill most of it, the cube, which then follows them more closely.
    """
    boxes, chance = _as_singles(corners), Chance(0)
    rays = draw_rays(boxes, count, chance, workers)
    service = serve(Cost.REACH, boxes, chance.permutation(len(boxes)), rays, workers)
    covered = -cheapest(service, count)[1].astype(np.float64)
    whole, whole_volume = np.ones(count), corners.prod(axis=1).sum()
    if covered.mean() * whole_volume > MOST_OF_THE_CUBE:
        whole, whole_volume = (-rays.max(axis=1).astype(np.float64)) ** corners.shape[1], 1
    share = covered.mean() / whole.mean()
    return float(share * whole_volume), float((covered - share * whole).std() / covered.mean() / count**0.5)


def improve_by_rays(corners: Floats, sites: Indices, fixed: int, workers: Workers) -> Indices:
    """Swap all but the first `fixed` of `sites` for rows that cover more, as far as rays can tell."""
    boxes = _as_singles(corners)

    def draw(count: int, sites: Indices, chance: Chance) -> Singles:
        return draw_rays(boxes[sites[spread_sample(len(sites), MOST_GUIDES, chance)]], count, chance, workers)

    rounds = plan_rounds(len(corners), corners.shape[1], len(sites))
    return Search(Cost.REACH, boxes, sites, fixed, workers).run(rounds, draw) if rounds else sites


def _as_singles(corners: Floats) -> Singles:
    return np.maximum(corners, SMALLEST_SIDE).astype(np.float32)


def plan_rounds(rows: int, objectives: int, n: int) -> list[Round]:
    """Many offers on few rays at first, and few on many at last. No rounds if rays for n are too dear."""
    fewest = FEWEST_RAYS_PER_SITE * n
    wanted = max(RAYS_PER_ROW * rows, FEWEST_RAYS, fewest)
    most = min(wanted, MOST_RAYS, MOST_VALUES // objectives, MOST_PAIRS // n)
    if most < fewest:
        return []
    plan = []
    for rays in np.geomspace(max(fewest, most // 30), most, ROUNDS).astype(int).tolist():
        offers = max(int(n / 2 * (most / rays) ** 0.7), 30)
        plan.append(Round(rays, offers, jurors=min(rays // 20, MOST_JURORS)))
    return plan
