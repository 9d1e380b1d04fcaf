"""A book's loss: against enumeration on small books, and recursion or simulation on large ones."""

from itertools import product

import numpy as np
import pytest
from scipy.special import ndtr, ndtri
from scipy.stats import chi2
from scipy.stats import t as student

from xlcredit_engine.portfolio import independent
from xlcredit_engine.portfolio.book import Book, loss_distribution, risk


def tail_of(losses, chances, level):
    """The VaR, and each outcome's weight in the shortfall."""
    order = np.argsort(-losses)
    var = losses[order[np.argmax(chances[order].cumsum() > 1 - level)]]
    beyond, atom = losses > var + 1e-9, abs(losses - var) <= 1e-9
    share = (1 - level - chances[beyond].sum()) / chances[atom].sum()
    return var, chances * (beyond + share * atom) / (1 - level)


def enumerated(book, level, nodes=2001):
    outcomes = np.array(list(product((0, 1), repeat=len(book.pds))))
    factor = np.linspace(-8, 8, nodes)
    weights = np.exp(-(factor**2) / 2) / np.exp(-(factor**2) / 2).sum()
    thresholds, scales, scale_weights = ndtri(book.pds), [1], [1]
    if book.dof:
        scores = np.linspace(-7, 7, 71)
        thresholds, scale_weights = student.ppf(book.pds, book.dof), np.exp(-(scores**2) / 2)
        scales = np.sqrt(chi2.ppf(ndtr(scores), book.dof) / book.dof)
    chances = 0
    for scale, weight in zip(scales, scale_weights / np.sum(scale_weights), strict=True):
        pds = ndtr(
            (scale * thresholds - np.sqrt(book.rhos) * factor[:, None]) / np.sqrt(1 - book.rhos)
        )
        chances += weight * np.where(outcomes[:, None], pds, 1 - pds).prod(axis=2) @ weights
    losses = outcomes @ book.losses
    var, in_tail = tail_of(losses, chances, level)
    std = np.sqrt(chances @ (losses - chances @ losses) ** 2)
    return var, in_tail @ losses, std, in_tail @ outcomes * book.losses


def book_of(losses, pds, rhos, dof=None):
    return Book(*(np.array(each, float) for each in np.broadcast_arrays(losses, pds, rhos)), dof)


PDS = [0.1, 0.08, 0.05, 0.02, 0.3, 0.005, 0.6]
WHOLE = [1, 2, 3, 5, 8, 20, 2]
SMALL = {
    "mixed": book_of(WHOLE, PDS, [0.12, 0.24, 0.5, 0, 0.3, 0.2, 0.1]),
    "independent": book_of(WHOLE, PDS, 0),
    "rho near 1": book_of(WHOLE, PDS, 0.999),
    "certain and safe": book_of(WHOLE, [0, 1, *PDS[2:]], 0.2),
    "cents": book_of(np.multiply(WHOLE, 0.45), PDS, 0.2),
    "t": book_of(WHOLE[:5], PDS[:5], 0.2, 4),
    "t with no factor": book_of(WHOLE[:5], PDS[:5], 0, 3),
}


@pytest.mark.parametrize("book", SMALL.values(), ids=list(SMALL))
def test_a_small_book_against_every_outcome(book):
    var, es, std, contributions = enumerated(book, 0.99, 161 if book.dof else 2001)
    found = risk(book, 0.99, with_contributions=True)
    assert (found.var, found.es, found.std) == pytest.approx((var, es, std), rel=1e-7)
    assert found.contributions == pytest.approx(contributions, abs=1e-6)


@pytest.mark.parametrize("giant", [1, 1000])
def test_real_exposures_are_within_the_reported_error(giant):
    losses = np.random.default_rng(1).lognormal(13, 1, 7) * [giant, *[1] * 6]
    book = book_of(losses, PDS, 0.25)
    var, es, _, contributions = enumerated(book, 0.995)
    found = risk(book, 0.995, with_contributions=True)
    assert abs(found.var - var) <= 2 * found.var_error < 1e-4 * var
    assert abs(found.es - es) <= 2 * found.es_error < 1e-4 * es
    assert found.contributions == pytest.approx(contributions, abs=1e-3 * es)
    values, masses = loss_distribution(book)
    assert values @ masses == pytest.approx(losses @ book.pds, rel=1e-9)


def test_with_a_rho_of_1_names_default_in_the_order_of_their_pds():
    values, masses = loss_distribution(book_of([1, 2, 4], [0.3, 0.1, 0.02], 1))
    assert masses[[0, 1, 3, 7]] == pytest.approx([0.7, 0.2, 0.08, 0.02])
    assert values[7] == 7


@pytest.mark.parametrize("rho", [0.9999, 1])
def test_real_exposures_that_all_default_together_lose_their_sum(rho):
    losses = np.random.default_rng(5).lognormal(13, 1, 100)
    found = risk(book_of(losses, 0.02, rho), 0.999, with_contributions=True)
    assert (found.var, found.es) == pytest.approx([losses.sum()] * 2, abs=found.var_error)
    assert found.var_error < 3e-4 * found.var
    assert found.contributions == pytest.approx(losses, rel=2e-4)


def test_a_book_with_no_uncertainty():
    found = risk(book_of([3, 4], [1, 0], 0.2), 0.99, with_contributions=True)
    assert (found.var, found.es, found.std, *found.contributions) == (3, 3, 0, 3, 0)


def test_the_transform_is_the_recursion():
    rng = np.random.default_rng(2)
    pds, steps = np.append(rng.random(300) ** 2, [0, 0.5, 1]), rng.integers(1, 30, 303)
    (low,), (high,) = independent.windows(pds[None], steps)
    expected = independent.by_recursion(pds[None], steps)[0, low : high + 1]
    assert expected.sum() == pytest.approx(1, abs=1e-11)
    assert independent.by_transform(pds, steps, low, high) == pytest.approx(expected, abs=1e-14)


def test_a_thousand_names():
    """The expected figures were computed apart from this code."""
    i = np.arange(1000)
    book = book_of(1 + 7 * i % 20, 10 ** (-3.5 + 2.3 * (0.6180339887498949 * i % 1)), 0.2)
    found = risk(book, 0.999, with_contributions=True)
    assert (found.var, found.es) == pytest.approx((1389, 1684.8587), abs=1e-4)
    assert found.contributions.sum() == pytest.approx(found.es, rel=1e-10)


@pytest.mark.parametrize("dof", [None, pytest.param(6, marks=pytest.mark.slow)])
def test_a_lumpy_book_against_simulation(dof):
    rng, trials = np.random.default_rng(4), 100_000
    losses = rng.lognormal(0, 1, 200)
    losses[0] = losses.sum()
    book = book_of(losses, 10 ** rng.uniform(-3, -0.5, 200), rng.uniform(0.05, 0.6, 200), dof)
    assets = np.sqrt(book.rhos) * rng.standard_normal((trials, 1))
    assets += np.sqrt(1 - book.rhos) * rng.standard_normal((trials, 200), np.float32)
    if dof:
        assets /= np.sqrt(rng.chisquare(dof, (trials, 1)) / dof)
    defaults = assets < (student.ppf(book.pds, dof) if dof else ndtri(book.pds))
    worst = defaults[np.argsort(defaults @ losses)[-trials // 20 :]] * losses
    found = risk(book, 0.95, with_contributions=True)
    noise = np.sqrt(2 / len(worst))
    assert found.es == pytest.approx(worst.sum(axis=1).mean(), abs=4 * noise * worst.sum(1).std())
    errors = noise * np.sqrt(losses * found.contributions)
    assert (abs(found.contributions - worst.mean(axis=0)) < 4 * errors).all()
    assert found.contributions.sum() == pytest.approx(found.es, rel=1e-9)


def test_a_large_even_book_nears_the_pool():
    found = risk(book_of(np.ones(20_000), 0.02, 0.1), 0.999)
    pool = ndtr((ndtri(0.02) + np.sqrt(0.1) * ndtri(0.999)) / np.sqrt(0.9))
    assert 0 < found.var / 20_000 - pool < 2e-4
