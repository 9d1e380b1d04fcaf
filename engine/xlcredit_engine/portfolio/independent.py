"""The sum of independent losses, each a whole number of `steps` with probability `pds`."""

import numpy as np
import scipy

from xlcredit_engine.arrays import Array, Index

# A window leaves out less than exp(-_DEPTH) on each side.
_DEPTH = 28.0
# Between this PD and its complement the logarithm's series is too slow.
_MIDDLE = 0.35
_NEGLIGIBLE = 1e-15


def windows(pds: Array, steps: Index) -> tuple[Index, Index]:
    """For each row of `pds`, the least and the greatest sum that matter (Bernstein's bound)."""
    spreads = pds * (1 - pds)
    reach = _DEPTH / 3 * ((spreads > _NEGLIGIBLE) * steps).max(axis=1)
    half = reach + np.sqrt(reach**2 + 2 * _DEPTH * (spreads @ steps.astype(float) ** 2))
    means = pds @ steps
    low, high = np.floor(means - half), np.ceil(means + half)
    return np.maximum(low, 0).astype(np.intp), np.minimum(high, steps.sum()).astype(np.intp)


def by_recursion(pds: Array, steps: Index) -> Array:
    """A row of probabilities from a sum of 0 upward, for each row of `pds`: for few names."""
    masses = np.zeros((steps.sum() + 1, len(pds)))
    masses[0], reached = 1.0, 1
    for name in np.argsort(steps):
        moved = masses[:reached] * pds[:, name]
        masses[:reached] -= moved
        masses[steps[name] : steps[name] + reached] += moved
        reached += steps[name]
    return masses.T


def by_transform(pds: Array, steps: Index, low: int, high: int) -> Array:
    """The probabilities of the sums from `low` to `high`: for many names.

    The logarithm of a name's generating function is a power series in its odds, so all the names
    add up to one sparse polynomial, and one Fourier transform gives their product.
    """
    size = scipy.fft.next_fast_len(high - low + 1, real=True)
    is_likely = pds > 1 - _MIDDLE
    is_middle = (pds >= _MIDDLE) & ~is_likely
    # A likely default is a certain loss, less an unlikely gain.
    rare = np.where(is_likely, 1 - pds, pds)[~is_middle]
    strides = np.where(is_likely, -steps, steps)[~is_middle]
    logarithm = scipy.fft.rfft(_log_series(rare / (1 - rare), strides, size))
    logarithm -= logarithm[0]
    # Only the few frequencies that the names have not damped away are needed.
    middle_pds, middle_steps = pds[is_middle], steps[is_middle]
    bound = logarithm.real
    if is_middle.any():
        spreads = np.bincount(middle_steps % size, middle_pds * (1 - middle_pds), size)
        bound = bound + scipy.fft.rfft(spreads).real - spreads.sum()
    alive = np.flatnonzero(bound > np.log(_NEGLIGIBLE))
    turn = -2j * np.pi / size
    shift = (steps[is_likely].sum() - low) % size
    values = np.exp(logarithm[alive] + turn * (alive * shift % size))
    block = max(1, 2**18 // len(alive))
    for start in range(0, len(middle_pds), block):
        part = slice(start, start + block)
        distinct, which = np.unique(middle_steps[part], return_inverse=True)
        phases = np.expm1(turn * (alive[:, None] * distinct % size))
        values *= (1 + middle_pds[part] * phases[:, which]).prod(axis=1)
    transform = np.zeros(len(logarithm), complex)
    transform[alive] = values
    return scipy.fft.irfft(transform, size)[: high - low + 1]


def _log_series(odds: Array, strides: Index, size: int) -> Array:
    """The coefficients of the sum of ln(1 + odds z^stride), with z^size = 1."""
    order = np.argsort(-odds)
    odds, strides = odds[order], strides[order]
    if not len(odds) or odds[0] <= _NEGLIGIBLE:
        return np.zeros(size)
    powers = np.arange(1, np.log(_NEGLIGIBLE) / np.log(odds[0]) + 1).astype(int)
    counts = np.searchsorted(-odds, -(_NEGLIGIBLE ** (1 / powers)))
    places, terms, term = [], [], -np.ones(len(odds))
    for power, count in zip(powers.tolist(), counts.tolist(), strict=True):
        term = term[:count] * -odds[:count]
        places.append(power * strides[:count])
        terms.append(term / power)
    return np.bincount(np.concatenate(places) % size, np.concatenate(terms), size).astype(float)


def tail_given_default(tails: Array, at: int, pds: Array, steps: Index) -> Array:
    """For each state and name, the probability of the tail if that name defaults.

    `tails[state, at - y]` is the probability that the sum plus y is in the tail. It is 1 in the
    first column and 0 in the last. Taking one name out of the sum is a geometric series in its
    odds, run in whichever direction converges.
    """
    states, width = np.indices(pds.shape)[0].ravel(), tails.shape[1]
    pd, step = pds.ravel(), np.broadcast_to(steps, pds.shape).ravel()
    is_likely = pd > 0.5
    usual = np.maximum(pd, 1 - pd)
    ratio, stride = 1 - 1 / usual, np.where(is_likely, step, -step)
    place, limit = np.where(is_likely, at, at - step), np.where(is_likely, 0.0, 1.0)
    result, factor, live = limit.copy(), 1 / usual, np.arange(len(pd))
    while len(live):
        # Terms are taken in blocks that grow as the names that still need them thin out.
        terms = np.arange(min(max(2**15 // len(live), 4), 512))
        places = (place[live, None] + stride[live, None] * terms).clip(0, width - 1)
        factors = np.repeat(ratio[live, None], len(terms), axis=1)
        factors[:, 0] = factor[live]
        factors = factors.cumprod(axis=1)
        values = tails[states[live, None], places] - limit[live, None]
        result[live] += (factors * values).sum(axis=1)
        factor[live] = factors[:, -1] * ratio[live]
        place[live] += stride[live] * len(terms)
        is_over = np.where(is_likely[live], place[live] >= width - 1, place[live] <= 0)
        live = live[~is_over & (abs(factor[live]) > _NEGLIGIBLE)]
    return result.reshape(pds.shape)
