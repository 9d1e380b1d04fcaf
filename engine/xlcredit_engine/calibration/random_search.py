"""Katz and Shokhirev's random search (section IV), seeded.

Each trial draws every parameter uniformly between q and 1/q times its best value so far. As in
the paper it starts from a preliminary fit, since no trial can change a parameter's sign.
"""

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.calibration.descent import descend
from xlcredit_engine.calibration.problem import Problem
from xlcredit_engine.calibration.screen import Screen

_Q = 0.8
_PRELIMINARY_TOLERANCE = 0.1
_TRIALS_AT_ONCE = 250


def random_search(problem: Problem, trials: int, seed: int) -> tuple[Array, Array]:
    rows = np.arange(len(problem.observed))
    starts = Screen(problem).starts(rows)[:, 0]
    z, loss = descend(problem, starts, rows, _PRELIMINARY_TOLERANCE)
    shape = trials, len(problem.space.model.parameters)
    factors = np.random.default_rng(seed).uniform(_Q, 1 / _Q, shape)
    factors[:, [name in problem.space.held for name in problem.space.model.parameter_names]] = 1
    for row in rows:
        done = 0
        while done < trials:
            # Trials after the first success are drawn again round the new best, as in a loop.
            best = problem.parameters(z[[row]], rows[[row]])
            tried = problem.space.coordinates(best * factors[done : done + _TRIALS_AT_ONCE])
            losses = problem.loss(problem.residuals(tried, np.full(len(tried), row)))
            wins = np.flatnonzero(losses < loss[row])
            if wins.size:
                z[row], loss[row] = tried[wins[0]], losses[wins[0]]
            done += int(wins[0]) + 1 if wins.size else len(tried)
    return z, loss
