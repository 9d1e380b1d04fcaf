"""Transition rates from rating histories, by yearly cohorts or by the time spent in each rating."""

from dataclasses import dataclass

import numpy as np

from xlcredit_engine.arrays import Array, Index


@dataclass(frozen=True, eq=False)
class Histories:
    """Rating actions in order of firm, then time. Observation runs from time 0 to `end` years.

    States below `ratings` are ratings. The next is default, and the one after it is withdrawn.
    A firm keeps a state until its next action.
    """

    firms: Index
    times: Array
    states: Index
    ratings: int
    end: float

    @property
    def until(self) -> Array:
        """When each action is replaced by its firm's next."""
        has_next = np.append(self.firms[1:] == self.firms[:-1], False)
        return np.where(has_next, np.roll(self.times, -1), np.inf)


def cohort_counts(histories: Histories) -> Array:
    """Firms by their rating at the start of each whole year, and by their state at its end.

    A default in the year counts, even if the rating was withdrawn first or restored afterwards.
    """
    firms, times, states = histories.firms, histories.times, histories.states
    default, until = histories.ratings, histories.until
    counts = np.zeros((default, default + 2))
    for year in range(int(histories.end)):
        opening = (times <= year) & (year < until) & (states < default)
        closing = (times <= year + 1) & (year + 1 < until)
        outcomes = np.zeros(firms.max() + 1, dtype=np.intp)
        outcomes[firms[closing]] = states[closing]
        outcomes[firms[(states == default) & (year < times) & (times <= year + 1)]] = default
        np.add.at(counts, (states[opening], outcomes[firms[opening]]), 1)
    return counts


def years_spent(histories: Histories) -> Array:
    """The firm-years observed in each rating."""
    spells = np.clip(histories.until, 0, histories.end) - np.clip(histories.times, 0, histories.end)
    totals = np.bincount(histories.states, spells, histories.ratings)
    return np.asarray(totals[: histories.ratings], dtype=float)


def duration_rates(histories: Histories) -> Array:
    """The generator of greatest likelihood: moves from a rating over the time spent in it.

    A withdrawal ends the observation of a firm, and is no move.
    """
    default, until = histories.ratings, histories.until
    before, after = histories.states, np.roll(histories.states, -1)
    is_move = (before < default) & (after <= default) & (after != before)
    is_move &= (until > 0) & (until <= histories.end)
    rates = np.zeros((default + 1, default + 1))
    np.add.at(rates, (before[is_move], after[is_move]), 1)
    rates[:-1] /= years_spent(histories)[:, None]
    return rates - np.diag(rates.sum(axis=1))
