"""The selection rules, written down plainly. Slow, and shares no code with the product."""

import math
from fractions import Fraction
from itertools import pairwise

import numpy as np


def reference_prune(points, n, measure, extremes="both", maximize=False):
    points = np.asarray(points, dtype=float)
    first_of_group = {}
    for row, values in enumerate(points.tolist()):
        first_of_group.setdefault(tuple(values), row)
    distinct = list(first_of_group.values())
    if n >= len(distinct):
        copies = [row for row in range(len(points)) if row not in distinct]
        return sorted(distinct + copies[: n - len(distinct)])
    select = {"mnn": by_mnn, "2nn": by_2nn, "cd": by_cd, "pcd": by_pcd, "fps": by_fps}[measure]
    unit = scaled(points[distinct])
    directions = np.broadcast_to(maximize, points.shape[1])[points.min(axis=0) < points.max(axis=0)]
    best = np.where(directions, unit.argmax(axis=0), unit.argmin(axis=0)).tolist()
    unprotected_start = best[:1] if measure == "fps" else []
    protected = {"both": extremes_of(unit), "best": sorted(set(best)), "none": unprotected_start}[extremes]
    return [distinct[row] for row in sorted(select(unit, n, protected))]


def scaled(points):
    """For up to 2,000 rows. With more, the product looks for huge values in a sample."""
    columns, is_ordinary = [], True
    for column in points.T[points.min(axis=0) < points.max(axis=0)]:
        origin = origin_of(column)
        is_ordinary &= origin == column.min()
        if math.isinf(float(column.max()) - float(column.min())):
            column, origin = column / 2, origin / 2
        span = Fraction(column.max() - column.min())
        columns.append([Fraction(offset) / span for offset in column - origin])
        is_ordinary &= not any(0 < value < 2.0**-400 for value in columns[-1])
    quotients = np.array(columns).T
    return quotients.astype(float) if is_ordinary else with_gaps_closed(quotients)


def origin_of(column):
    low, high = column.min(), column.max()
    is_small = np.abs(column) < -low * 2.0**-20
    others = ~is_small & (low < column) & (column < high)
    is_swamped = np.count_nonzero(column[is_small]) > others.sum() and len(set(column[is_small])) > 1
    return min(column, key=abs) if is_swamped else low


def with_gaps_closed(quotients):
    """Each fraction is rounded to (mantissa, exponent), which cannot underflow."""

    def split(value):
        shift = value.numerator.bit_length() - value.denominator.bit_length()
        mantissa, exponent = math.frexp(value / Fraction(2) ** shift)
        return mantissa, exponent + shift

    values = [split(value) for value in quotients.flat]
    for lower, upper in pairwise(sorted({exponent for mantissa, exponent in values if mantissa})):
        if upper - lower > 100:
            largest = max(abs(mantissa) for mantissa, exponent in values if exponent == lower)
            values = [
                (mantissa / (2 * largest), exponent + upper - lower - 100)
                if exponent < upper
                else (mantissa, exponent)
                for mantissa, exponent in values
            ]
    return np.reshape([math.ldexp(*value) for value in values], quotients.shape)


def squared_distances(points):
    total = np.zeros((len(points), len(points)))
    for column in points.T:
        total += (column[:, None] - column) ** 2
    return total


def extremes_of(points):
    return sorted({*points.argmin(axis=0).tolist(), *points.argmax(axis=0).tolist()})


def product_keys(nearest):
    """Products as (exponent, mantissa), which cannot underflow."""
    mantissas, exponents = np.ones(len(nearest)), np.zeros(len(nearest))
    for factors in nearest.T:
        factor_mantissas, factor_exponents = np.frexp(factors)
        mantissas, carried = np.frexp(mantissas * factor_mantissas)
        exponents += factor_exponents + carried
    return np.column_stack((np.where(mantissas == 0, -np.inf, exponents), mantissas))


def thin(points, n, k, keys_of, extremes):
    distances = squared_distances(points)
    np.fill_diagonal(distances, np.inf)
    rows = list(range(len(points)))
    while len(rows) > n:
        candidates = [row for row in rows if row not in extremes] or rows
        nearest = np.sort(distances[np.ix_(candidates, rows)], axis=1)[:, : min(k, len(rows) - 1)]
        keys = dict(zip(candidates, keys_of(nearest).tolist(), strict=True))
        rows.remove(min(reversed(candidates), key=keys.get))
    return rows


def by_mnn(points, n, protected):
    return thin(points, n, points.shape[1], product_keys, protected)


def by_2nn(points, n, protected):
    return thin(points, n, 2, lambda nearest: nearest, protected)


def crowding_distances(points):
    scores = np.zeros(len(points))
    for column in points.T:
        order = np.argsort(column, kind="stable")
        scores[order[1:-1]] += column[order[2:]] - column[order[:-2]]
        scores[order[[0, -1]]] = np.inf
    return scores


def by_cd(points, n, _protected):
    return np.argsort(-crowding_distances(points), kind="stable")[:n].tolist()


def by_pcd(points, n, _protected):
    rows = list(range(len(points)))
    while len(rows) > n:
        scores = crowding_distances(points[rows])
        del rows[np.flatnonzero(scores == scores.min())[-1]]
    return rows


def by_fps(points, n, protected):
    kept = list(protected)
    if len(kept) > n:
        return [kept[i] for i in thin(points[kept], n, 2, lambda nearest: nearest, [])]
    distances = squared_distances(points)
    while len(kept) < n:
        gaps = distances[kept].min(axis=0)
        gaps[kept] = -1
        kept.append(int(gaps.argmax()))
    return kept
