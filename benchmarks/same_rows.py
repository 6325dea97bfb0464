"""Compare the rows that two builds of knnprune keep, for every measure.

python -m benchmarks.same_rows save FILE.npz     makes fronts, and saves them with the rows that are kept
python -m benchmarks.same_rows check FILE.npz    prunes the saved fronts, and fails if any rows differ
"""

import platform
import sys
from collections.abc import Iterator, Mapping

import numpy as np

from knnprune.selection.options import MEASURES
from knnprune_cli import prune

N = 40
# Between them, these reach brute force, both k-d trees, and the three methods of `hv`.
SIZES = [(30, 3), (3000, 2), (3000, 3), (1500, 5), (3200, 10)]
VARIANTS = {measure: {"measure": measure} for measure in MEASURES} | {
    "mnn with enns": {"search": "enns"},
    "mnn refined": {"refine": True},
}


def make_fronts() -> dict[str, np.ndarray]:
    """The fronts are saved, since NumPy's own rounding may depend on the processor."""
    generator = np.random.default_rng(0)
    fronts = {}
    for rows, objectives in SIZES:
        cloud = generator.random((rows, objectives))
        sphere = cloud / np.linalg.norm(cloud, axis=1, keepdims=True)
        shapes = {"cloud": cloud, "sphere": sphere, "sphere with ties": sphere.round(2)}
        fronts |= {f"{shape}, {rows} × {objectives}": points for shape, points in shapes.items()}
    return fronts


def kept_rows(fronts: Mapping[str, np.ndarray]) -> Iterator[tuple[str, np.ndarray]]:
    for variant, options in VARIANTS.items():
        for name, points in fronts.items():
            yield f"{variant} on {name}", prune(points, min(N, len(points) // 3), **options)


def save(path: str) -> None:
    fronts = make_fronts()
    np.savez(path, names=list(fronts), **fronts, **dict(kept_rows(fronts)))


def check(path: str) -> None:
    saved = np.load(path)
    found = dict(kept_rows({name: saved[name] for name in saved["names"]}))
    different = [case for case, rows in found.items() if not np.array_equal(rows, saved[case])]
    print(f"{len(found) - len(different)} of {len(found)} cases keep the same rows on {platform.machine()}.")
    if different:
        sys.exit("These differ:\n" + "\n".join(different))


if __name__ == "__main__":
    if len(sys.argv) != 3 or sys.argv[1] not in ("save", "check"):
        sys.exit(__doc__)
    (save if sys.argv[1] == "save" else check)(sys.argv[2])
