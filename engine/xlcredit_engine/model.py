"""What a model declares. Fitting, pricing, sensitivities and charts see nothing else."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from xlcredit_engine.arrays import Kernel, Values, any_true, patch
from xlcredit_engine.curves import DefaultCurve
from xlcredit_engine.errors import DomainError
from xlcredit_engine.parameters import Parameter, Rule, Search

# In years: the half-width of the difference that stands in for a hazard with no formula.
_HAZARD_STEP = 1e-5


@dataclass(frozen=True)
class Effort:
    """How hard a fit searches. A model that is slow to evaluate asks for less.

    `candidates` parameter sets are screened, the best of each of `regions` is a possible start,
    and `first_starts` of those run first. The rest run only for a curve on which these disagree.
    `step` is the finite-difference step: about the square root of the kernel's relative noise.
    Where rival fits differ mainly in one parameter, `across` gives its name and some values of
    it, in its search's units. Each is then a region, and they are tried in the order given. Of
    several names, the first that is free is used. Each of `corners` sets some parameters at values
    where a rival fit often lies, and gives one more start, fitted first with those pinned.
    A fit to CDS quotes takes the PD as linear in time up to `linear_until` years, which spares a
    kernel that is slow in the first hours, when the PD hardly shows in a price.
    `unrivalled` tells, from its parameters, that a fit has no close rival. Such a fit is accepted
    from a quicker search, which drops the starts that fall far behind.
    """

    candidates: int = 2048
    regions: int = 16
    first_starts: int = 4
    iterations: int = 300
    step: float = 1e-7
    across: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    corners: tuple[Mapping[str, float], ...] = ()
    linear_until: float = 0.0
    unrivalled: Kernel | None = None


@dataclass(frozen=True)
class Limit:
    """A simpler model that this one becomes where `reached(*parameters)`.

    `how` says so in words. The data cannot pin down `parameters` there.
    """

    model: str
    how: str
    parameters: tuple[str, ...]
    reached: Kernel


@dataclass(frozen=True)
class Grading:
    """Moves that lower the PD at every horizon, from which a rating scale is built.

    `safer` gives the direction, 1 or -1, in which each parameter does so. Multiplying each
    parameter by c to its power in `slower` turns PD(t) into PD(t / c), which does so for c > 1.
    """

    safer: Mapping[str, int]
    slower: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Model:
    """A default curve with parameters.

    Every kernel is `kernel(t, *parameters)`, broadcasts like a ufunc and checks nothing: it
    returns NaN where it has no answer. `name` is the worksheet prefix in lower case, and
    `NAME_PD(t, *parameters)` is a worksheet function.
    """

    name: str
    title: str
    parameters: tuple[Parameter, ...]
    pd: Kernel
    hazard: Kernel | None = None
    # For models that keep the digits of survival where the PD rounds to 1.
    log_survival: Kernel | None = None
    # The yield spread of a model that has its own recovery.
    own_spread: Kernel | None = None
    # Where interest rates are random: ln(price without recovery / risk-free price), for spreads.
    forward_log_survival: Kernel | None = None
    # The time from which the hazard is below 0, from the parameters alone; infinite if never.
    negative_hazard_from: Kernel | None = None
    rules: tuple[Rule, ...] = ()
    # -ln(long-run PD) from the parameters alone; 0 where default is certain.
    long_run_exponent: Kernel | None = None
    # Parameters that raise that exponent, in the order in which a fit may use them to set it.
    long_run_levers: tuple[str, ...] = ()
    # (pd, [d pd / d parameter, ...]) for the leading parameters; None where it does not apply.
    pd_gradient: Callable[..., tuple[Values, list[Values]] | None] | None = None
    # The same for `own_spread`.
    own_spread_gradient: Callable[..., tuple[Values, list[Values]] | None] | None = None
    # Held parameters that show in `own_spread`, so that a fit to yield spreads frees them.
    freed_by_spreads: tuple[str, ...] = ()
    # Remarks on one fitted parameter set, for the fit's diagnostics.
    remarks: Callable[..., list[str]] | None = None
    # The simplest first.
    limits: tuple[Limit, ...] = ()
    grading: Grading | None = None
    effort: Effort = Effort()
    # The kinds of data for which a comparison of all models tries this one unasked.
    compared_on: tuple[str, ...] = ("pd", "spread", "cds")
    # A fit searches the first of these that has every parameter which is held or bounded.
    stand_ins: tuple["StandIn", ...] = ()
    # For a model that refines a grid: the same on one fixed grid, to take a fit's differences of.
    on_one_grid: "StandIn | None" = None

    @property
    def parameter_names(self) -> tuple[str, ...]:
        return tuple(parameter.name for parameter in self.parameters)

    def check(self, *values: Values) -> None:
        """Raise if the parameters break one of the model's rules."""
        for rule in self.rules:
            if any_true(np.logical_not(rule.holds(*values))):
                raise DomainError(rule.message)

    def check_horizon(self, t: Values, *values: Values) -> None:
        """Raise if the hazard is negative before `t`, for then the PD is no probability."""
        if self.negative_hazard_from is None:
            return
        start = self.negative_hazard_from(*values)
        if any_true(is_late := (t > start) | (start < 0)):
            year = max(np.where(is_late, start, np.inf).min(), 0.0)
            raise DomainError(
                f"These {self.title} parameters imply a negative hazard from year {year:.4g}, "
                "after which the PD falls and is no probability. Use a shorter horizon, a higher "
                "intensity or a lower volatility, or the CIR model."
            )

    def spread(self, t: Values, *values: Values, lgd: Values = 1.0) -> Values:
        """The zero-coupon yield spread; at t = 0 its limit."""
        if self.own_spread is not None:
            return self.own_spread(t, *values)
        if self.forward_log_survival is not None:
            return self._in_forward_measure(self.forward_log_survival).spread(t, *values, lgd=lgd)
        with np.errstate(all="ignore"):
            loss = lgd * self.pd(t, *values)
            log_price = np.log1p(-loss)
            if self.log_survival is not None:
                log_price = patch(log_price, loss > 0.99, self._log_price, lgd, t, *values)
            spread = (0.0 - log_price) / t
            if self.hazard is not None:
                spread = patch(spread, t == 0, self._short_spread, lgd, t, *values)
            return spread

    def curve(self, *values: Values) -> "ModelCurve":
        return ModelCurve(self, values)

    def guided_by(
        self,
        pd: Kernel,
        effort: Effort,
        error: float = 1e-4,
        searches: Mapping[str, Search] | None = None,
        **kernels: Any,
    ) -> Self:
        """This model, with a stand-in of the same parameters but other kernels or `searches`."""
        parameters = tuple(
            replace(each, search=(searches or {}).get(each.name, each.search))
            for each in self.parameters
        )
        stand_in = StandIn(
            self.name,
            self.title,
            parameters,
            pd,
            rules=self.rules,
            effort=effort,
            error=error,
            **kernels,
        )
        return replace(self, stand_ins=(*self.stand_ins, stand_in))

    def _in_forward_measure(self, log_survival: Kernel) -> "Model":
        def pd(*arguments: Values) -> Values:
            return -np.expm1(log_survival(*arguments))

        return replace(self, pd=pd, log_survival=log_survival, forward_log_survival=None)

    def _log_price(self, lgd: Values, t: Values, *values: Values) -> Values:
        assert self.log_survival is not None
        return np.logaddexp(np.log1p(-lgd), np.log(lgd) + self.log_survival(t, *values))

    def _short_spread(self, lgd: Values, t: Values, *values: Values) -> Values:
        assert self.hazard is not None
        return np.where(lgd == 0, 0.0, lgd * self.hazard(t, *values))


@dataclass(frozen=True, eq=False)
class StandIn(Model):
    """A model with nearly another's curves, which a fit searches first because it is quicker.

    Its kernels need take only a row of horizons above 0 and columns of parameters. A parameter
    with the name of one of the real model's means the same. `restore` turns its parameters into
    the real model's, where they differ. Its curves should be within the share `error` of the real
    ones; where a fit shows that they are not, the real model is searched too. It serves only a fit
    that holds the parameters in `assumes` at those values.
    """

    restore: Callable[..., list[Values]] | None = None
    error: float = 1e-4
    assumes: Mapping[str, float] = field(default_factory=dict)

    def spread(self, t: Values, *values: Values, lgd: Values = 1.0) -> Values:
        if self.own_spread is not None or self.forward_log_survival is not None:
            return super().spread(t, *values, lgd=lgd)
        if self.log_survival is None:
            return -np.log1p(-lgd * self.pd(t, *values)) / t
        return -self._log_price(lgd, t, *values) / t


@dataclass(frozen=True, eq=False)
class ModelCurve(DefaultCurve):
    """A model at given parameters. Columns of parameters give many curves."""

    model: Model
    values: tuple[Values, ...]

    def pd(self, t: Values) -> Values:
        return self.model.pd(t, *self.values)

    def log_survival(self, t: Values) -> Values:
        if self.model.log_survival is not None:
            return self.model.log_survival(t, *self.values)
        with np.errstate(divide="ignore"):
            return np.log1p(-self.pd(t))

    def hazard(self, t: Values) -> Values:
        if self.model.hazard is not None:
            return self.model.hazard(t, *self.values)
        before, after = np.maximum(t - _HAZARD_STEP, 0), t + _HAZARD_STEP
        return (self.log_survival(before) - self.log_survival(after)) / (after - before)

    def spread(self, t: Values, lgd: Values = 1.0) -> Values:
        return self.model.spread(t, *self.values, lgd=lgd)
