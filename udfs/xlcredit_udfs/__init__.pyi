# Written by tools/regenerate.py. Do not edit.
from typing import Any

from xlcredit_engine.errors import CreditError as CreditError
from xlcredit_udfs.cells import CellError as CellError

def AFFINE_FACTORS(t: Any, factors: Any, recovery: float | str | list[Any] | None = 0.0, convention: str | list[Any] | None = 'face') -> Any:
    """Default curve and zero-coupon bonds when the short rate and the intensity are weighted sums of
    independent factors.

    t: Years to maturity
    factors: A row per factor: x0, kappa, theta, sigma, rate_weight, intensity_weight, and if wanted
    jump_rate, jump_mean and process (cir or vasicek)
    recovery: Recovery rate, as a decimal
    convention: What the recovery is a fraction of: face, treasury or market

    A row per horizon: `t`, `pd`, `hazard`, the bond's `price` and `spread`, `riskless_price`, and
    the three claims of `RISKY_CLAIMS`: `survival_claim`, `default_claim` and `survival_stream`. A
    factor with `kappa` and `sigma` of 0 is a constant. Only a `vasicek` factor may have a negative
    weight.
    """

def AFFINE_HAZARD(t: Any, lambda0: Any, kappa: Any, theta: Any, sigma: Any, beta: Any, rate: Any, rate_kappa: Any, rate_theta: Any, rate_sigma: Any) -> Any:
    """Instantaneous hazard rate, in the two-factor affine model.

    t: Horizon in years
    lambda0: The issuer's own part of the intensity today, as a decimal
    kappa: Speed at which that part reverts, per year
    theta: Level to which that part reverts, as a decimal
    sigma: Volatility: that part's is sigma times its square root
    beta: Rise in the intensity per unit of the short rate
    rate: Risk-free short rate today, as a decimal
    rate_kappa: Speed at which the short rate reverts, per year
    rate_theta: Risk-neutral level to which the short rate reverts, as a decimal
    rate_sigma: Volatility: the short rate's is rate_sigma times its square root
    """

def AFFINE_PD(t: Any, lambda0: Any, kappa: Any, theta: Any, sigma: Any, beta: Any, rate: Any, rate_kappa: Any, rate_theta: Any, rate_sigma: Any) -> Any:
    """Cumulative default probability, in the two-factor affine model.

    t: Horizon in years
    lambda0: The issuer's own part of the intensity today, as a decimal
    kappa: Speed at which that part reverts, per year
    theta: Level to which that part reverts, as a decimal
    sigma: Volatility: that part's is sigma times its square root
    beta: Rise in the intensity per unit of the short rate
    rate: Risk-free short rate today, as a decimal
    rate_kappa: Speed at which the short rate reverts, per year
    rate_theta: Risk-neutral level to which the short rate reverts, as a decimal
    rate_sigma: Volatility: the short rate's is rate_sigma times its square root

    The intensity is a CIR factor of the issuer's own plus `beta` times an independent CIR short
    rate. `AFFINE_FACTORS` takes any number of factors.
    """

def AFFINE_PRICE(t: Any, lambda0: Any, kappa: Any, theta: Any, sigma: Any, beta: Any, rate: Any, rate_kappa: Any, rate_theta: Any, rate_sigma: Any, lgd: Any = 1.0) -> Any:
    """Price of a zero-coupon bond, per unit of face, in the two-factor affine model.

    t: Horizon in years
    lambda0: The issuer's own part of the intensity today, as a decimal
    kappa: Speed at which that part reverts, per year
    theta: Level to which that part reverts, as a decimal
    sigma: Volatility: that part's is sigma times its square root
    beta: Rise in the intensity per unit of the short rate
    rate: Risk-free short rate today, as a decimal
    rate_kappa: Speed at which the short rate reverts, per year
    rate_theta: Risk-neutral level to which the short rate reverts, as a decimal
    rate_sigma: Volatility: the short rate's is rate_sigma times its square root
    lgd: Loss given default, as a decimal

    After a default the bond pays `1 - lgd` at its maturity.
    """

def AFFINE_SPREAD(t: Any, lambda0: Any, kappa: Any, theta: Any, sigma: Any, beta: Any, rate: Any, rate_kappa: Any, rate_theta: Any, rate_sigma: Any, lgd: Any = 1.0) -> Any:
    """Zero-coupon yield spread, in the two-factor affine model.

    t: Horizon in years
    lambda0: The issuer's own part of the intensity today, as a decimal
    kappa: Speed at which that part reverts, per year
    theta: Level to which that part reverts, as a decimal
    sigma: Volatility: that part's is sigma times its square root
    beta: Rise in the intensity per unit of the short rate
    rate: Risk-free short rate today, as a decimal
    rate_kappa: Speed at which the short rate reverts, per year
    rate_theta: Risk-neutral level to which the short rate reverts, as a decimal
    rate_sigma: Volatility: the short rate's is rate_sigma times its square root
    lgd: Loss given default, as a decimal

    After a default the bond pays `1 - lgd` at its maturity.
    """

def AJD_HAZARD(t: Any, lambda0: Any, kappa: Any, theta: Any, sigma: Any, jump_rate: Any, jump_mean: Any) -> Any:
    """Instantaneous hazard rate, in the affine jump diffusion model.

    t: Horizon in years
    lambda0: Default intensity today, per year, as a decimal
    kappa: Speed at which the intensity reverts, per year
    theta: Level to which the intensity reverts, as a decimal
    sigma: Volatility: the intensity's is sigma times its square root
    jump_rate: Expected jumps in the intensity per year
    jump_mean: Mean size of a jump in the intensity, as a decimal
    """

def AJD_PD(t: Any, lambda0: Any, kappa: Any, theta: Any, sigma: Any, jump_rate: Any, jump_mean: Any) -> Any:
    """Cumulative default probability, in the affine jump diffusion model.

    t: Horizon in years
    lambda0: Default intensity today, per year, as a decimal
    kappa: Speed at which the intensity reverts, per year
    theta: Level to which the intensity reverts, as a decimal
    sigma: Volatility: the intensity's is sigma times its square root
    jump_rate: Expected jumps in the intensity per year
    jump_mean: Mean size of a jump in the intensity, as a decimal

    CIR with upward jumps of exponential size. `theta` is the level without the jumps, which add
    `jump_rate*jump_mean/kappa` to the long-run mean.
    """

def AJD_SPREAD(t: Any, lambda0: Any, kappa: Any, theta: Any, sigma: Any, jump_rate: Any, jump_mean: Any, lgd: Any = 1.0) -> Any:
    """Zero-coupon yield spread, in the affine jump diffusion model.

    t: Horizon in years
    lambda0: Default intensity today, per year, as a decimal
    kappa: Speed at which the intensity reverts, per year
    theta: Level to which the intensity reverts, as a decimal
    sigma: Volatility: the intensity's is sigma times its square root
    jump_rate: Expected jumps in the intensity per year
    jump_mean: Mean size of a jump in the intensity, as a decimal
    lgd: Loss given default, as a decimal
    """

def ANDERSON_SUNDARESAN_DEBT(t: Any, assets: Any, debt: Any, rate: Any, sigma: Any, payout: Any, coupon: Any, cost: Any, fixed_cost: Any = 0.0, steps: int | str | list[Any] | None = 1000) -> Any:
    """Market value of the bond, in the Anderson-Sundaresan model.

    t: Years until the debt is due
    assets: Market value of the firm's assets, in any unit of money
    debt: Face value of the debt, in the same unit of money
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    coupon: Coupon paid each year: an amount of money, not a rate
    cost: Share of the assets lost in bankruptcy, as a decimal
    fixed_cost: A further cost of liquidation, in money
    steps: Steps of the tree; each is a payment date

    Coupons come out of the payout: a firm whose payout cannot meet what creditors insist on is
    liquidated.
    """

def ANDERSON_SUNDARESAN_EQUITY(t: Any, assets: Any, debt: Any, rate: Any, sigma: Any, payout: Any, coupon: Any, cost: Any, fixed_cost: Any = 0.0, steps: int | str | list[Any] | None = 1000) -> Any:
    """Value of the equity, in the Anderson-Sundaresan model.

    t: Years until the debt is due
    assets: Market value of the firm's assets, in any unit of money
    debt: Face value of the debt, in the same unit of money
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    coupon: Coupon paid each year: an amount of money, not a rate
    cost: Share of the assets lost in bankruptcy, as a decimal
    fixed_cost: A further cost of liquidation, in money
    steps: Steps of the tree; each is a payment date

    Coupons come out of the payout: a firm whose payout cannot meet what creditors insist on is
    liquidated.
    """

def ANDERSON_SUNDARESAN_LIQUIDATION(t: Any, assets: Any, debt: Any, rate: Any, sigma: Any, payout: Any, coupon: Any, cost: Any, fixed_cost: Any = 0.0, steps: int | str | list[Any] | None = 1000) -> Any:
    """Probability of a forced liquidation before a bond due at t matures, in the Anderson-Sundaresan
    model.

    t: Years until the debt is due
    assets: Market value of the firm's assets, in any unit of money
    debt: Face value of the debt, in the same unit of money
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    coupon: Coupon paid each year: an amount of money, not a rate
    cost: Share of the assets lost in bankruptcy, as a decimal
    fixed_cost: A further cost of liquidation, in money
    steps: Steps of the tree; each is a payment date

    Coupons come out of the payout: a firm whose payout cannot meet what creditors insist on is
    liquidated.
    """

def ANDERSON_SUNDARESAN_PD(t: Any, assets: Any, debt: Any, rate: Any, sigma: Any, payout: Any, coupon: Any, cost: Any, fixed_cost: Any = 0.0, steps: int | str | list[Any] | None = 1000) -> Any:
    """Probability that a payment on a bond due at t falls short, by choice or not, in the Anderson-
    Sundaresan model.

    t: Years until the debt is due
    assets: Market value of the firm's assets, in any unit of money
    debt: Face value of the debt, in the same unit of money
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    coupon: Coupon paid each year: an amount of money, not a rate
    cost: Share of the assets lost in bankruptcy, as a decimal
    fixed_cost: A further cost of liquidation, in money
    steps: Steps of the tree; each is a payment date

    Coupons come out of the payout: a firm whose payout cannot meet what creditors insist on is
    liquidated.
    """

def ANDERSON_SUNDARESAN_SPREAD(t: Any, assets: Any, debt: Any, rate: Any, sigma: Any, payout: Any, coupon: Any, cost: Any, fixed_cost: Any = 0.0, steps: int | str | list[Any] | None = 1000) -> Any:
    """Promised yield of the bond over the rate, in the Anderson-Sundaresan model.

    t: Years until the debt is due
    assets: Market value of the firm's assets, in any unit of money
    debt: Face value of the debt, in the same unit of money
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    coupon: Coupon paid each year: an amount of money, not a rate
    cost: Share of the assets lost in bankruptcy, as a decimal
    fixed_cost: A further cost of liquidation, in money
    steps: Steps of the tree; each is a payment date

    Coupons come out of the payout: a firm whose payout cannot meet what creditors insist on is
    liquidated.
    """

def AT1P_CALIBRATE(range: Any, recovery: float | str | list[Any], rate: Any, options: Any = '', **more_options: Any) -> Any:
    """The asset volatilities at which the AT1P structural model reprices every CDS quote.

    range: Tenors or maturity dates with par spreads, or with a column coupon (the running rate) and
    a column upfront or quoted spread
    recovery: Recovery rate, as a decimal
    rate: One continuously compounded rate, or a range of times or dates with zero rates or discount
    factors, such as the result of RATE_CURVE
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: barrier, b, trade_date, holidays, roll, unit, column, curves_in,
    date_order, decimal_mark, map

    A row per quote, shortest first: `t`, the volatility `sigma` up to it, `pd`, `survival`,
    `tenor`, `maturity`, the model's par `spread`, `barrier`, `b`, a `note`, and the last three
    columns of `CDS_BOOTSTRAP`. Given as any function's `curve`, the table is the model itself, also
    between its rows. The first quote that no volatility can meet gives #NUM!, and the reason names
    it.
    """

def AT1P_PD(t: Any, sigma: Any, barrier: Any = None, b: Any = None) -> Any:
    """Cumulative default probability, in the AT1P model.

    t: Horizon in years
    sigma: The result of AT1P_CALIBRATE, times and the asset volatility up to each, or one
    volatility
    barrier: The default barrier over today's assets; by default the table's, else 0.4
    b: How far the barrier falls as variance accumulates; at 0 it grows with the expected assets; by
    default the table's, else 0

    It is `BC_PD(V, -LN(barrier), b - 0.5, 1)`, where `V` is the variance accumulated by `t`.
    """

def BARRIER_CALIBRATE(range: Any, options: Any = '', sigma_table: Any = None, **more_options: Any) -> Any:
    """The default barrier that reproduces a default curve, its drift and the repriced PDs.

    range: Horizons in years, and the default probability at each
    options: Settings, as text such as "name=value; name=value" or a two-column range
    sigma_table: Volatilities in two columns, under the headers distance and sigma, or t and sigma
    Options may also be keywords: basis, t0, sigma, sigma_by_distance, sigma_by_time, a,
    interpolation, method, step, floor, every, unit, column, curves_in, date_order, decimal_mark,
    map

    A row per input horizon: `t`, `barrier`, `drift` (its slope just before t), the cumulative
    `target_pd` and `model_pd`, the `basis` read, the `input_pd`, the default `density`, the initial
    layer's `alpha` and `beta`, the `settings` and any `note`. The index starts at 0. The result is
    a default curve for any other function. Where the PD reaches 1, the rows stop before it and the
    last note says so.
    """

def BARRIER_DENSITY(t: Any, x: Any, range: Any, options: Any = '', sigma_table: Any = None, **more_options: Any) -> Any:
    """The density of surviving firms at a distance above the barrier. It adds up to 1 - PD.

    t: Horizon in years
    x: Distance above the barrier
    range: A result of BARRIER_CALIBRATE, times from 0 with the barrier at each, or a default curve
    options: Settings, as text such as "name=value; name=value" or a two-column range
    sigma_table: Volatilities in two columns, under the headers distance and sigma, or t and sigma
    Options may also be keywords: basis, t0, sigma, sigma_by_distance, sigma_by_time, a,
    interpolation, method, step, floor, unit, column, curves_in, date_order, decimal_mark, map

    The range is read as by BARRIER_PD.
    """

def BARRIER_FORWARD_PD(range: Any, start: float | str | list[Any], options: Any = '', sigma_table: Any = None, **more_options: Any) -> Any:
    """Default probabilities from a later start, for a firm as far from default then as today.

    range: A result of BARRIER_CALIBRATE, times from 0 with the barrier at each, or a default curve
    start: Years from today to the start
    options: Settings, as text such as "name=value; name=value" or a two-column range
    sigma_table: Volatilities in two columns, under the headers distance and sigma, or t and sigma
    Options may also be keywords: basis, t0, sigma, sigma_by_distance, sigma_by_time, a,
    interpolation, method, step, floor, every, unit, column, curves_in, date_order, decimal_mark,
    map

    A row per horizon after `start`: `t` in years from the start, the cumulative `pd`, and
    `marginal_pd`, the unconditional probability in that period (the paper's Table 2). The firm
    restarts at today's distance alpha, so this is not the curve's own forward PD.
    """

def BARRIER_JOINT_PD(t: Any, curve: Any, curve_2: Any, rho: Any, step: float | str | list[Any] | None = 1.0) -> Any:
    """Probability that two names both default by t, each on a barrier calibrated to its curve.

    t: Horizon in years
    curve: Times and cumulative PDs, or any table of ours that has them
    curve_2: The second name's default curve
    rho: Correlation of the two firms' assets
    step: The most years between the dates on which default can come

    Hull and White (2001): two correlated Brownian motions are inspected on evenly spaced dates.
    `DEFAULT_CORRELATION` turns the result into a correlation.
    """

def BARRIER_LAYER(t0: float | str | list[Any], pd: float | str | list[Any], density: float | str | list[Any], sigma: float | str | list[Any] | None = 1.0) -> Any:
    """The straight barrier -alpha - beta t that has a given PD and default density at t0.

    t0: The end of the layer, in years
    pd: Cumulative PD at t0
    density: Default probability per year at t0
    sigma: Volatility of the index

    Columns `name` and `value`, with the rows `alpha` and `beta`.
    """

def BARRIER_PD(t: Any, range: Any, options: Any = '', sigma_table: Any = None, **more_options: Any) -> Any:
    """The cumulative probability that the default index has touched a given barrier.

    t: Horizon in years
    range: A result of BARRIER_CALIBRATE, times from 0 with the barrier at each, or a default curve
    options: Settings, as text such as "name=value; name=value" or a two-column range
    sigma_table: Volatilities in two columns, under the headers distance and sigma, or t and sigma
    Options may also be keywords: basis, t0, sigma, sigma_by_distance, sigma_by_time, a,
    interpolation, method, step, floor, unit, column, curves_in, date_order, decimal_mark, map

    A barrier given point by point is straight between its points, and the index starts at 0. A
    result of BARRIER_CALIBRATE keeps its bends between rows and its `settings`; options typed here
    change the index over that barrier. A default curve is calibrated first.
    """

def BARRIER_WEIGHTED_MC(range: Any, options: Any = '', sigma_table: Any = None, **more_options: Any) -> Any:
    """Simulated paths to default, reweighted with least relative entropy to match a curve.

    range: Horizons in years, and the default probability at each
    options: Settings, as text such as "name=value; name=value" or a two-column range
    sigma_table: Volatilities in two columns, under the headers distance and sigma, or t and sigma
    Options may also be keywords: basis, t0, sigma, sigma_by_distance, sigma_by_time, a,
    interpolation, method, step, floor, paths, seed, x0, unit, column, curves_in, date_order,
    decimal_mark, map

    With `x0`, the paths are your own view of the firm: they start there, with drift `a` and the
    volatility given. Without it they run over the calibrated barrier. A row per horizon: `t`,
    `target_pd`, `prior_pd` (equal weights), `model_pd` (reweighted), the period's `defaults` and
    their weight over the equal one (`path_multiple`), the survivors' weighted `mean_distance`,
    `effective_sample_size`, `relative_entropy`, `basis` and `note`.
    """

def BASEL_RW(pd: Any, lgd: Any, maturity: Any = 2.5, kind: str | list[Any] | None = 'corporate', turnover: Any = None, floor: Any = 0.0003) -> Any:
    """Basel's IRB risk weight, as a decimal. Capital is 8% of it times the exposure.

    pd: One-year real-world default probability, as a decimal
    lgd: Loss given default, as a decimal
    maturity: Effective maturity in years; it counts for corporates only, and from 1 to 5
    kind: The asset class; retail is other retail
    turnover: A small firm's yearly sales in millions of euros; it counts from 5 to 50
    floor: The least PD; Basel II has 0.0003, and Basel III has 0.0005 for most classes

    The formulas are those of Basel II (2006), without the multiplier of 1.06. A PD below `floor` is
    raised to it. A PD of 1 gives 0, because that loss is expected.
    """

def BASKET_SPREAD(t: float | str | list[Any], curves: Any, recovery: float | str | list[Any], rate: Any, rho: float | str | list[Any], nth: Any, options: Any = '', **more_options: Any) -> Any:
    """The par spread of a swap on a basket's nth default, under one common factor.

    t: Years to maturity
    curves: A table of cumulative PDs with a curve per name, the result of CREDIT_FIT_TABLE, one
    default curve for all names, or one row or column of flat hazards
    recovery: Recovery rate, as a decimal
    rate: One continuously compounded rate, or a range of times or dates with zero rates or discount
    factors, such as the result of RATE_CURVE
    rho: Asset correlation between any two names
    nth: Which default is protected: 1 for the first
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: names, frequency, copula, dof

    The names are of equal size. Premiums are paid in arrears, and a default falls in the middle of
    its period and pays the premium accrued. Use risk-neutral curves.
    """

def BC_BOND_EARLY_PD(t: Any, assets: Any, debt: Any, rate: Any, sigma: Any, covenant: Any, gamma: Any = 0.0, payout: Any = 0.0, early_share: Any = 1.0, late_share: Any = 1.0) -> Any:
    """Probability that the covenant is breached before t, in the Black-Cox bond model.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    debt: Face value of the debt, in the same unit of money
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    covenant: The default barrier at maturity, as a share of the debt's face; 0 for no covenant
    gamma: Yearly rate at which the barrier rises to that level, as a decimal; 0 for a flat barrier
    payout: Share of the assets paid out each year, as a decimal
    early_share: Share of the assets that the bond gets in a default before maturity; 1 is strict
    priority
    late_share: Share of the assets that the bond gets in a default at maturity; 1 is strict
    priority

    Each t is a different maturity of the debt, so this can fall as t rises. It is risk-neutral; for
    a real-world figure, pass the assets' expected return as rate.
    """

def BC_BOND_PD(t: Any, assets: Any, debt: Any, rate: Any, sigma: Any, covenant: Any, gamma: Any = 0.0, payout: Any = 0.0, early_share: Any = 1.0, late_share: Any = 1.0) -> Any:
    """Probability of default at or before the debt's maturity t, in the Black-Cox bond model.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    debt: Face value of the debt, in the same unit of money
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    covenant: The default barrier at maturity, as a share of the debt's face; 0 for no covenant
    gamma: Yearly rate at which the barrier rises to that level, as a decimal; 0 for a flat barrier
    payout: Share of the assets paid out each year, as a decimal
    early_share: Share of the assets that the bond gets in a default before maturity; 1 is strict
    priority
    late_share: Share of the assets that the bond gets in a default at maturity; 1 is strict
    priority

    Each t is a different maturity of the debt, so this can fall as t rises. It is risk-neutral; for
    a real-world figure, pass the assets' expected return as rate.
    """

def BC_BOND_PRICE(t: Any, assets: Any, debt: Any, rate: Any, sigma: Any, covenant: Any, gamma: Any = 0.0, payout: Any = 0.0, early_share: Any = 1.0, late_share: Any = 1.0) -> Any:
    """Price of a zero-coupon bond, per unit of face, in the Black-Cox bond model.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    debt: Face value of the debt, in the same unit of money
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    covenant: The default barrier at maturity, as a share of the debt's face; 0 for no covenant
    gamma: Yearly rate at which the barrier rises to that level, as a decimal; 0 for a flat barrier
    payout: Share of the assets paid out each year, as a decimal
    early_share: Share of the assets that the bond gets in a default before maturity; 1 is strict
    priority
    late_share: Share of the assets that the bond gets in a default at maturity; 1 is strict
    priority
    """

def BC_BOND_SPREAD(t: Any, assets: Any, debt: Any, rate: Any, sigma: Any, covenant: Any, gamma: Any = 0.0, payout: Any = 0.0, early_share: Any = 1.0, late_share: Any = 1.0) -> Any:
    """Zero-coupon yield spread, in the Black-Cox bond model.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    debt: Face value of the debt, in the same unit of money
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    covenant: The default barrier at maturity, as a share of the debt's face; 0 for no covenant
    gamma: Yearly rate at which the barrier rises to that level, as a decimal; 0 for a flat barrier
    payout: Share of the assets paid out each year, as a decimal
    early_share: Share of the assets that the bond gets in a default before maturity; 1 is strict
    priority
    late_share: Share of the assets that the bond gets in a default at maturity; 1 is strict
    priority

    The model has its own recovery. A firm that is at or below its barrier is wound up today.
    """

def BC_DEFAULT_CORRELATION(t: Any, x0: Any, a: Any, sigma: Any, x0_2: Any, a_2: Any, sigma_2: Any, rho: Any) -> Any:
    """Correlation of the two defaults by t, for two correlated Black-Cox firms.

    t: Horizon in years
    x0: Initial distance to default, ln(assets / barrier)
    a: Drift of the distance, per year
    sigma: Volatility of the distance, per root year
    x0_2: The second firm's x0
    a_2: The second firm's a
    sigma_2: The second firm's sigma
    rho: Correlation of the two firms' assets

    Zhou (2001), with drift. A tiny result keeps its relative accuracy, or is refused.
    """

def BC_HAZARD(t: Any, x0: Any, a: Any, sigma: Any) -> Any:
    """Instantaneous hazard rate, in the Black-Cox model.

    t: Horizon in years
    x0: Initial distance to default, ln(assets / barrier)
    a: Drift of the distance, per year
    sigma: Volatility of the distance, per root year
    """

def BC_JOINT_PD(t: Any, x0: Any, a: Any, sigma: Any, x0_2: Any, a_2: Any, sigma_2: Any, rho: Any) -> Any:
    """Probability that both default by t, for two correlated Black-Cox firms.

    t: Horizon in years
    x0: Initial distance to default, ln(assets / barrier)
    a: Drift of the distance, per year
    sigma: Volatility of the distance, per root year
    x0_2: The second firm's x0
    a_2: The second firm's a
    sigma_2: The second firm's sigma
    rho: Correlation of the two firms' assets

    Zhou (2001), with drift. A tiny result keeps its relative accuracy, or is refused.
    """

def BC_MEAN_TIME(x0: Any, a: Any, sigma: Any) -> Any:
    """Mean years to default in the Black-Cox model, among the firms that default: x0 / |a|.

    x0: Initial distance to default, ln(assets / barrier)
    a: Drift of the distance, per year
    sigma: Volatility of the distance, per root year
    """

def BC_PD(t: Any, x0: Any, a: Any, sigma: Any) -> Any:
    """Cumulative default probability, in the Black-Cox model.

    t: Horizon in years
    x0: Initial distance to default, ln(assets / barrier)
    a: Drift of the distance, per year
    sigma: Volatility of the distance, per root year
    """

def BC_PD_LIMIT(x0: Any, a: Any, sigma: Any) -> Any:
    """Probability of ever defaulting in the Black-Cox model: 1 unless the drift is positive.

    x0: Initial distance to default, ln(assets / barrier)
    a: Drift of the distance, per year
    sigma: Volatility of the distance, per root year
    """

def BC_SPREAD(t: Any, x0: Any, a: Any, sigma: Any, lgd: Any = 1.0) -> Any:
    """Zero-coupon yield spread, in the Black-Cox model.

    t: Horizon in years
    x0: Initial distance to default, ln(assets / barrier)
    a: Drift of the distance, per year
    sigma: Volatility of the distance, per root year
    lgd: Loss given default, as a decimal
    """

def BOND_FIT(range: Any, recovery: float | str | list[Any], rate: Any, trade_date: Any = None, options: Any = '', **more_options: Any) -> Any:
    """The default curve that best fits one issuer's bonds, with each bond's miss. Maturities may
    repeat, and outliers are set aside.

    range: A bond to a row: maturity, coupon rate, and a clean price or a yield
    recovery: Recovery rate, as a decimal
    rate: One continuously compounded rate, or a range of times or dates with zero rates or discount
    factors, such as the result of RATE_CURVE
    trade_date: The day the prices settle, if maturities are dates
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: callable, convention, frequency, issuer, unit, date_order,
    decimal_mark, map

    The range's columns are `maturity`, `coupon` (the rate a year) and `price` (clean, per 100 or
    per 1), or `bid` and `ask`, or `yield` (compounded with the coupons), or `dirty price`;
    `frequency`, `day count`, `name` and `issuer` are optional. A column `callable` marks callable
    bonds, which are priced as bullets. A row per bond, shortest first: `t`, the `hazard` up to it,
    `pd`, `survival`, the `bond`, its `clean_price` and `model_price` per unit of face, their
    difference `miss`, the `yield_miss` (a decimal, positive for a cheap bond), its `use` (fitted,
    outlier or near call), and a `note` that names the rows left out, such as floaters.
    """

def BRIYS_EARLY_PD(t: Any, assets: Any, debt: Any, rate: Any, sigma: Any, rate_kappa: Any, rate_theta: Any, rate_sigma: Any, rho: Any, covenant: Any, early_share: Any = 1.0, late_share: Any = 1.0) -> Any:
    """Probability that the covenant is breached before t, in the Briys-de Varenne model.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    debt: Face value of the debt, in the same unit of money
    rate: Risk-free short rate today, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    rate_kappa: Speed at which the short rate reverts, per year
    rate_theta: Risk-neutral level to which the short rate reverts, as a decimal
    rate_sigma: Volatility of the short rate per year, as a decimal (0.01 for 100 basis points)
    rho: Correlation of the assets with the short rate
    covenant: The default barrier, as a share of the debt's value if it were safe; 0 for none
    early_share: Share of the assets that the bond gets in a default before maturity; 1 is strict
    priority
    late_share: Share of the assets that the bond gets in a default at maturity; 1 is strict
    priority

    Each t is a different maturity of the debt, so this can fall as t rises. It is under the forward
    measure of t, the one that prices the bond.
    """

def BRIYS_PD(t: Any, assets: Any, debt: Any, rate: Any, sigma: Any, rate_kappa: Any, rate_theta: Any, rate_sigma: Any, rho: Any, covenant: Any, early_share: Any = 1.0, late_share: Any = 1.0) -> Any:
    """Probability of default at or before the debt's maturity t, in the Briys-de Varenne model.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    debt: Face value of the debt, in the same unit of money
    rate: Risk-free short rate today, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    rate_kappa: Speed at which the short rate reverts, per year
    rate_theta: Risk-neutral level to which the short rate reverts, as a decimal
    rate_sigma: Volatility of the short rate per year, as a decimal (0.01 for 100 basis points)
    rho: Correlation of the assets with the short rate
    covenant: The default barrier, as a share of the debt's value if it were safe; 0 for none
    early_share: Share of the assets that the bond gets in a default before maturity; 1 is strict
    priority
    late_share: Share of the assets that the bond gets in a default at maturity; 1 is strict
    priority

    Each t is a different maturity of the debt, so this can fall as t rises. It is under the forward
    measure of t, the one that prices the bond.
    """

def BRIYS_PRICE(t: Any, assets: Any, debt: Any, rate: Any, sigma: Any, rate_kappa: Any, rate_theta: Any, rate_sigma: Any, rho: Any, covenant: Any, early_share: Any = 1.0, late_share: Any = 1.0) -> Any:
    """Price of a zero-coupon bond, per unit of face, in the Briys-de Varenne model.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    debt: Face value of the debt, in the same unit of money
    rate: Risk-free short rate today, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    rate_kappa: Speed at which the short rate reverts, per year
    rate_theta: Risk-neutral level to which the short rate reverts, as a decimal
    rate_sigma: Volatility of the short rate per year, as a decimal (0.01 for 100 basis points)
    rho: Correlation of the assets with the short rate
    covenant: The default barrier, as a share of the debt's value if it were safe; 0 for none
    early_share: Share of the assets that the bond gets in a default before maturity; 1 is strict
    priority
    late_share: Share of the assets that the bond gets in a default at maturity; 1 is strict
    priority
    """

def BRIYS_SPREAD(t: Any, assets: Any, debt: Any, rate: Any, sigma: Any, rate_kappa: Any, rate_theta: Any, rate_sigma: Any, rho: Any, covenant: Any, early_share: Any = 1.0, late_share: Any = 1.0) -> Any:
    """Zero-coupon yield spread, in the Briys-de Varenne model.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    debt: Face value of the debt, in the same unit of money
    rate: Risk-free short rate today, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    rate_kappa: Speed at which the short rate reverts, per year
    rate_theta: Risk-neutral level to which the short rate reverts, as a decimal
    rate_sigma: Volatility of the short rate per year, as a decimal (0.01 for 100 basis points)
    rho: Correlation of the assets with the short rate
    covenant: The default barrier, as a share of the debt's value if it were safe; 0 for none
    early_share: Share of the assets that the bond gets in a default before maturity; 1 is strict
    priority
    late_share: Share of the assets that the bond gets in a default at maturity; 1 is strict
    priority

    The model has its own recovery. A firm that is at or below its barrier is wound up today.
    """

def CDG_HAZARD(t: Any, leverage: Any, rate: Any, sigma: Any, payout: Any, kappa: Any, nu: Any) -> Any:
    """Instantaneous hazard rate, in the Collin-Dufresne-Goldstein model.

    t: Horizon in years
    leverage: Default threshold over assets today, as a decimal; at 1 the firm defaults
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    kappa: Speed at which log leverage reverts to its target, per year
    nu: Buffer: debt is steered toward exp(-nu) times assets
    """

def CDG_PD(t: Any, leverage: Any, rate: Any, sigma: Any, payout: Any, kappa: Any, nu: Any) -> Any:
    """Cumulative default probability, in the Collin-Dufresne-Goldstein model.

    t: Horizon in years
    leverage: Default threshold over assets today, as a decimal; at 1 the firm defaults
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    kappa: Speed at which log leverage reverts to its target, per year
    nu: Buffer: debt is steered toward exp(-nu) times assets

    Log leverage reverts to `(payout + sigma^2/2 - rate)/kappa - nu`, and default comes when it
    reaches zero. With `kappa` = 0 this is the Black-Cox model.
    """

def CDG_PRICE(t: Any, leverage: Any, rate: Any, sigma: Any, payout: Any, kappa: Any, nu: Any, lgd: Any = 1.0) -> Any:
    """Price of a zero-coupon bond, per unit of face, in the Collin-Dufresne-Goldstein model.

    t: Horizon in years
    leverage: Default threshold over assets today, as a decimal; at 1 the firm defaults
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    kappa: Speed at which log leverage reverts to its target, per year
    nu: Buffer: debt is steered toward exp(-nu) times assets
    lgd: Loss given default, as a decimal

    After a default the bond pays `1 - lgd` at its maturity.
    """

def CDG_SPREAD(t: Any, leverage: Any, rate: Any, sigma: Any, payout: Any, kappa: Any, nu: Any, lgd: Any = 1.0) -> Any:
    """Zero-coupon yield spread, in the Collin-Dufresne-Goldstein model.

    t: Horizon in years
    leverage: Default threshold over assets today, as a decimal; at 1 the firm defaults
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    kappa: Speed at which log leverage reverts to its target, per year
    nu: Buffer: debt is steered toward exp(-nu) times assets
    lgd: Loss given default, as a decimal
    """

def CDS_BOOTSTRAP(range: Any, recovery: float | str | list[Any], rate: Any, trade_date: Any = None, holidays: Any = None, options: Any = '', **more_options: Any) -> Any:
    """The hazard curve that reprices a set of par spreads, upfronts or quoted spreads.

    range: Tenors or maturity dates with par spreads, or with a column coupon (the running rate) and
    a column upfront or quoted spread
    recovery: Recovery rate, as a decimal
    rate: One continuously compounded rate, or a range of times or dates with zero rates or discount
    factors, such as the result of RATE_CURVE
    trade_date: The trade date of a standard contract; without it, the swap runs for exact numbers
    of years
    holidays: Dates that are not business days, besides weekends
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: roll, unit, column, curves_in, date_order, decimal_mark, map

    A row per quote, shortest first: `t` (years to maturity), the `hazard` up to it, `pd`,
    `survival`, the quoted `tenor`, `maturity` (a date if there is a trade date), the par `spread`,
    `risky_annuity`, a `note` on how the quotes were read, and for a quote with a fixed coupon its
    clean `upfront`, `coupon` and `quoted_spread`. Rows may be of different kinds. A column
    `maturity` wins over the tenor. The first quote that no hazard can meet gives #NUM!, and the
    reason names it.
    """

def CDS_DATES(trade_date: Any, maturity: Any, holidays: Any = None, options: Any = '', **more_options: Any) -> Any:
    """The key dates of a standard contract.

    trade_date: The trade date
    maturity: The maturity date, or a tenor such as 5 or "5Y"
    holidays: Dates that are not business days, besides weekends
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: roll

    Rows: `step_in`, `cash_settlement`, `accrual_start` (the last coupon date on or before the
    trade), `first_coupon`, `maturity`, `accrued_days` and `t`. On the eve of a coupon date the
    buyer steps in after that coupon, and no days have accrued.
    """

def CDS_QUOTED_SPREAD(trade_date: Any, maturity: Any, upfront: Any, coupon: Any, recovery: Any, rate: Any, holidays: Any = None, options: Any = '', **more_options: Any) -> Any:
    """The quoted spread of a standard contract from its clean upfront: its par spread on the one flat
    hazard that gives that upfront.

    trade_date: The trade date
    maturity: The maturity date, or a tenor such as 5 or "5Y"
    upfront: Fraction of notional, positive if the buyer pays
    coupon: The running coupon, a rate a year, as a decimal (0.01 for 100 bp)
    recovery: Recovery rate, as a decimal
    rate: One continuously compounded rate, or a range of times or dates with zero rates or discount
    factors, such as the result of RATE_CURVE
    holidays: Dates that are not business days, besides weekends
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: roll

    At a negative rate and a small coupon, two high spreads can give the same upfront. The result is
    then the lower.
    """

def CDS_RISK(t: Any, range: Any, coupon: float | str | list[Any], recovery: float | str | list[Any], rate: Any, trade_date: Any = None, notional: float | str | list[Any] | None = 1.0, side: str | list[Any] | None = 'buy', holidays: Any = None, options: Any = '', **more_options: Any) -> Any:
    """A CDS position's CS01, in parallel and by tenor, its rate and recovery risk, and its jump to
    default.

    t: Tenor in years or as "6M"; with a trade date, also a maturity date
    range: Tenors or maturity dates with par spreads, or with a column coupon (the running rate) and
    a column upfront or quoted spread
    coupon: The running coupon, a rate a year, as a decimal (0.01 for 100 bp)
    recovery: Recovery rate, as a decimal
    rate: One continuously compounded rate, or a range of times or dates with zero rates or discount
    factors, such as the result of RATE_CURVE
    trade_date: The trade date of a standard contract; without it, the swap runs for exact numbers
    of years
    notional: The amount protected
    side: Whether you buy or sell protection
    holidays: Dates that are not business days, besides weekends
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: roll, unit, column, curves_in, date_order, decimal_mark, map

    Rows: `value`; its change when every quote rises 1 bp (`cs01`), every zero rate 1 bp (`ir01`)
    and the recovery 1 point (`recovery01`); `jump_to_default`; a row per quote, such as `cs01_5Y`;
    and a `note`. The curve is bootstrapped again for each move. Upfronts and quoted spreads are
    first turned into par spreads, and those are moved.
    """

def CDS_SCHEDULE(trade_date: Any, maturity: Any, holidays: Any = None, options: Any = '', **more_options: Any) -> Any:
    """The coupon periods of a standard contract.

    trade_date: The trade date
    maturity: The maturity date, or a tenor such as 5 or "5Y"
    holidays: Dates that are not business days, besides weekends
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: roll

    A row per coupon: `accrual_start`, `accrual_end` (the last day that accrues), `payment`, `days`
    and the Act/360 `year_fraction`.
    """

def CDS_SPREAD(t: Any, curve: Any, recovery: Any, rate: Any, trade_date: Any = None, holidays: Any = None, options: Any = '', **more_options: Any) -> Any:
    """The par spread of a CDS on a default curve: the running premium a year at which it is worth
    nothing, not a bond's yield spread.

    t: Tenor in years or as "6M"; with a trade date, also a maturity date
    curve: Times and cumulative PDs, such as the result of CDS_BOOTSTRAP
    recovery: Recovery rate, as a decimal
    rate: One continuously compounded rate, or a range of times or dates with zero rates or discount
    factors, such as the result of RATE_CURVE
    trade_date: The trade date of a standard contract; without it, the swap runs for exact numbers
    of years
    holidays: Dates that are not business days, besides weekends
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: roll

    With a trade date, a whole number of quarters is a tenor that follows the roll rule of that
    date. Any other `t` is the Act/365F time to maturity, as in `CDS_BOOTSTRAP`.
    """

def CDS_UPFRONT(trade_date: Any, maturity: Any, spread: Any, coupon: Any, recovery: Any, rate: Any, holidays: Any = None, options: Any = '', **more_options: Any) -> Any:
    """The clean upfront of a standard contract from its quoted spread, as a fraction of notional. It
    is positive when the buyer pays.

    trade_date: The trade date
    maturity: The maturity date, or a tenor such as 5 or "5Y"
    spread: The quoted spread, as a decimal
    coupon: The running coupon, a rate a year, as a decimal (0.01 for 100 bp)
    recovery: Recovery rate, as a decimal
    rate: One continuously compounded rate, or a range of times or dates with zero rates or discount
    factors, such as the result of RATE_CURVE
    holidays: Dates that are not business days, besides weekends
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: roll

    The quoted spread sets one flat hazard, as in the ISDA standard model.
    """

def CDS_VALUE(t: Any, curve: Any, coupon: float | str | list[Any], recovery: float | str | list[Any], rate: Any, trade_date: Any = None, notional: float | str | list[Any] | None = 1.0, side: str | list[Any] | None = 'buy', holidays: Any = None, options: Any = '', **more_options: Any) -> Any:
    """The value of a CDS position, with both legs and the risky annuity.

    t: Tenor in years or as "6M"; with a trade date, also a maturity date
    curve: Times and cumulative PDs, such as the result of CDS_BOOTSTRAP
    coupon: The running coupon, a rate a year, as a decimal (0.01 for 100 bp)
    recovery: Recovery rate, as a decimal
    rate: One continuously compounded rate, or a range of times or dates with zero rates or discount
    factors, such as the result of RATE_CURVE
    trade_date: The trade date of a standard contract; without it, the swap runs for exact numbers
    of years
    notional: The amount protected
    side: Whether you buy or sell protection
    holidays: Dates that are not business days, besides weekends
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: roll

    Rows: the clean `value`, which is `protection_leg` plus `premium_leg`; `risky_annuity` (clean,
    in years); `par_spread`; `upfront` (as `CDS_UPFRONT`); `accrued`; `dirty_value`; and
    `cash_settlement`, which your side pays to enter. Amounts are signed for your side.
    """

def CIR_HAZARD(t: Any, lambda0: Any, kappa: Any, theta: Any, sigma: Any) -> Any:
    """Instantaneous hazard rate, in the CIR model.

    t: Horizon in years
    lambda0: Default intensity today, per year, as a decimal
    kappa: Speed at which the intensity reverts, per year
    theta: Level to which the intensity reverts, as a decimal
    sigma: Volatility: the intensity's is sigma times its square root
    """

def CIR_PD(t: Any, lambda0: Any, kappa: Any, theta: Any, sigma: Any) -> Any:
    """Cumulative default probability, in the CIR model.

    t: Horizon in years
    lambda0: Default intensity today, per year, as a decimal
    kappa: Speed at which the intensity reverts, per year
    theta: Level to which the intensity reverts, as a decimal
    sigma: Volatility: the intensity's is sigma times its square root

    Exact whether or not Feller's condition, `2*kappa*theta >= sigma^2`, holds.
    """

def CIR_SPREAD(t: Any, lambda0: Any, kappa: Any, theta: Any, sigma: Any, lgd: Any = 1.0) -> Any:
    """Zero-coupon yield spread, in the CIR model.

    t: Horizon in years
    lambda0: Default intensity today, per year, as a decimal
    kappa: Speed at which the intensity reverts, per year
    theta: Level to which the intensity reverts, as a decimal
    sigma: Volatility: the intensity's is sigma times its square root
    lgd: Loss given default, as a decimal
    """

def CORRELATED_CIR_HAZARD(t: Any, lambda0: Any, kappa: Any, theta: Any, sigma: Any, rate: Any, rate_kappa: Any, rate_theta: Any, rate_sigma: Any, rho: Any) -> Any:
    """Instantaneous hazard rate, in the correlated CIR model.

    t: Horizon in years
    lambda0: Default intensity today, per year, as a decimal
    kappa: Speed at which the intensity reverts, per year
    theta: Level to which the intensity reverts, as a decimal
    sigma: Volatility: the intensity's is sigma times its square root
    rate: Risk-free short rate today, as a decimal
    rate_kappa: Speed at which the short rate reverts, per year
    rate_theta: Risk-neutral level to which the short rate reverts, as a decimal
    rate_sigma: Volatility: the short rate's is rate_sigma times its square root
    rho: Correlation of the intensity with the short rate
    """

def CORRELATED_CIR_PD(t: Any, lambda0: Any, kappa: Any, theta: Any, sigma: Any, rate: Any, rate_kappa: Any, rate_theta: Any, rate_sigma: Any, rho: Any) -> Any:
    """Cumulative default probability, in the correlated CIR model.

    t: Horizon in years
    lambda0: Default intensity today, per year, as a decimal
    kappa: Speed at which the intensity reverts, per year
    theta: Level to which the intensity reverts, as a decimal
    sigma: Volatility: the intensity's is sigma times its square root
    rate: Risk-free short rate today, as a decimal
    rate_kappa: Speed at which the short rate reverts, per year
    rate_theta: Risk-neutral level to which the short rate reverts, as a decimal
    rate_sigma: Volatility: the short rate's is rate_sigma times its square root
    rho: Correlation of the intensity with the short rate

    This is `CIR_PD`: the correlation shows only in `CORRELATED_CIR_SPREAD` and `_PRICE`.
    """

def CORRELATED_CIR_PRICE(t: Any, lambda0: Any, kappa: Any, theta: Any, sigma: Any, rate: Any, rate_kappa: Any, rate_theta: Any, rate_sigma: Any, rho: Any, lgd: Any = 1.0) -> Any:
    """Price of a zero-coupon bond, per unit of face, in the correlated CIR model.

    t: Horizon in years
    lambda0: Default intensity today, per year, as a decimal
    kappa: Speed at which the intensity reverts, per year
    theta: Level to which the intensity reverts, as a decimal
    sigma: Volatility: the intensity's is sigma times its square root
    rate: Risk-free short rate today, as a decimal
    rate_kappa: Speed at which the short rate reverts, per year
    rate_theta: Risk-neutral level to which the short rate reverts, as a decimal
    rate_sigma: Volatility: the short rate's is rate_sigma times its square root
    rho: Correlation of the intensity with the short rate
    lgd: Loss given default, as a decimal

    After a default the bond pays `1 - lgd` at its maturity.
    """

def CORRELATED_CIR_SPREAD(t: Any, lambda0: Any, kappa: Any, theta: Any, sigma: Any, rate: Any, rate_kappa: Any, rate_theta: Any, rate_sigma: Any, rho: Any, lgd: Any = 1.0) -> Any:
    """Zero-coupon yield spread, in the correlated CIR model.

    t: Horizon in years
    lambda0: Default intensity today, per year, as a decimal
    kappa: Speed at which the intensity reverts, per year
    theta: Level to which the intensity reverts, as a decimal
    sigma: Volatility: the intensity's is sigma times its square root
    rate: Risk-free short rate today, as a decimal
    rate_kappa: Speed at which the short rate reverts, per year
    rate_theta: Risk-neutral level to which the short rate reverts, as a decimal
    rate_sigma: Volatility: the short rate's is rate_sigma times its square root
    rho: Correlation of the intensity with the short rate
    lgd: Loss given default, as a decimal

    After a default the bond pays `1 - lgd` at its maturity.
    """

def COX_SIMULATE(model: str | list[Any], t: Any, parameters: Any, options: Any = '', **more_options: Any) -> Any:
    """Seeded simulation of default times under a stochastic intensity, with standard errors.

    model: vasicek, cir, ajd, affine, correlated_cir, jarrow_yildirim, or factors
    t: Horizon in years
    parameters: Values in the model's order, name and value pairs, or a CREDIT_FIT; for the model
    factors, the table that AFFINE_FACTORS takes
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: paths, seed, step, output

    A row per horizon: `t`; `pd`, the share of paths in default, and its `std_error`; the
    `formula`'s PD; `smoothed`, the mean of each path's own PD, and `smoothed_std_error`;
    `survival_claim`, the value of 1 paid on survival at the model's short rate (0 if it has none),
    and `claim_std_error`; and `negative_share`, the paths whose intensity has been below 0. With
    `output=times`, a row per path: `path`, `time` and `defaulted`, which is 0 for a path that
    reached `t`.
    """

def CREDITGRADES_PD(t: Any, equity: Any, equity_vol: Any, debt: Any, mean_recovery: Any = 0.5, barrier_vol: Any = 0.3) -> Any:
    """Cumulative default probability, in the CreditGrades model.

    t: Horizon in years
    equity: Share price, or the market value of all equity
    equity_vol: Volatility of equity, as a decimal
    debt: Debt per share, or all debt: the same basis as equity
    mean_recovery: Mean recovery on all of the firm's debt, which sets the barrier
    barrier_vol: Standard deviation of the barrier's logarithm

    As in the CreditGrades document, the PD at t = 0 is above zero unless barrier_vol is 0.
    """

def CREDITGRADES_SPREAD(t: Any, equity: Any, equity_vol: Any, debt: Any, rate: Any, recovery: Any = 0.5, mean_recovery: Any = 0.5, barrier_vol: Any = 0.3) -> Any:
    """Par spread of a credit default swap in the CreditGrades model.

    t: Horizon in years
    equity: Share price, or the market value of all equity
    equity_vol: Volatility of equity, as a decimal
    debt: Debt per share, or all debt: the same basis as equity
    rate: Risk-free rate, continuously compounded, as a decimal
    recovery: Recovery rate, as a decimal
    mean_recovery: Mean recovery on all of the firm's debt, which sets the barrier
    barrier_vol: Standard deviation of the barrier's logarithm

    Unlike the other `_SPREAD` functions this is a swap spread, as in the CreditGrades document. The
    premium is continuous; multiply by 360/365 for an Act/360 quote.
    """

def CREDIT_BAND(model: str | list[Any], t: Any, range: Any, options: Any = '', **more_options: Any) -> Any:
    """A fitted default probability with its confidence limits.

    model: The prefix of the model's functions, such as "bc" or "rbc2", or "auto"
    t: Horizon in years
    range: One curve to fit, or a table of them
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: level, data, recovery, lgd, rate, trade_date, roll, loss, firms,
    scale, max_t, min_t, weights, shared, ordered, method, trials, seed, unit, column, curves_in,
    date_order, decimal_mark, map

    A row per curve and horizon: `t`, `pd`, `lower` and `upper`, then the curve's `name`, `model`,
    `status` and `diagnostics`. The limits cover sampling error, not the credit cycle or a wrong
    model. For spreads the PD is risk-neutral.
    """

def CREDIT_COMPARE(range: Any, options: Any = '', **more_options: Any) -> Any:
    """Every model that suits the data, fitted and ranked from the closest fit.

    range: One curve, or a table of them
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: models, data, recovery, lgd, rate, trade_date, roll, loss, firms,
    scale, max_t, min_t, weights, shared, ordered, method, trials, seed, unit, column, curves_in,
    date_order, decimal_mark, map

    A row per curve and model: `model`, `rank` by the chosen loss, `rmse`, `mae`, `aic` (Akaike's
    criterion, which charges for parameters; lower is better), `free`, `parameters`, `status`,
    `diagnostics`, the curve's `name` and, for spreads, `rmse_bp` and `mae_bp`. Models that need a
    firm's or a rate's own inputs, or repeat another's curve, are left out unless named.
    """

def CREDIT_CURVE(model: str | list[Any], t: Any, parameters: Any, options: Any = '', **more_options: Any) -> Any:
    """Any model's curve as a table, ready for the bond and swap functions.

    model: The prefix of the model's functions, such as "bc" or "rbc2", or "auto"
    t: Horizon in years
    parameters: Values in the model's order, name and value pairs, or a CREDIT_FIT
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: data, recovery, lgd, rate, trade_date, roll

    A row per horizon: `t` and `pd`, or `spread` with the option `data`. Pricers take survival as
    log-linear between the horizons, so give them closely spaced ones.
    """

def CREDIT_CVA(curve: Any, exposure: Any, recovery: float | str | list[Any], rate: Any) -> Any:
    """The unilateral credit valuation adjustment of an exposure profile.

    curve: Times and cumulative PDs, or any table of ours that has them
    exposure: Rows of t and the expected positive exposure at t, undiscounted
    recovery: Recovery rate, as a decimal
    rate: One continuously compounded rate, or a range of times or dates with zero rates or discount
    factors, such as the result of RATE_CURVE

    Exposure is linear between its times, level before the first and 0 after the last, and
    independent of default. Use a risk-neutral curve, as from `CDS_BOOTSTRAP`.
    """

def CREDIT_ECL(curve: Any, exposure: Any, lgd: Any, effective_rate: float | str | list[Any], options: Any = '', scenarios: Any = None, **more_options: Any) -> Any:
    """The twelve-month and lifetime expected credit loss of one exposure.

    curve: Times and cumulative PDs, or any table of ours that has them
    exposure: Rows of t and the amount owed on a default in the period up to t
    lgd: Loss given default, as a decimal: one value, or one for each period
    effective_rate: The effective interest rate, as a decimal, compounded yearly
    options: Settings, as text such as "name=value; name=value" or a two-column range
    scenarios: Columns name, weight, z1, z2, ... and rho
    Options may also be keywords: output, compounding, rho

    Rows `ecl_12m` and `ecl_lifetime`; with scenarios they are the weighted losses, and each
    scenario's follow, then `diagnostics`. With `output=periods`, a row per period: `t`, the
    cumulative `pd`, `period_pd`, its part within twelve months `period_pd_12m`, `exposure`, `lgd`,
    `discount`, `ecl_12m` and `ecl_lifetime`, then any `scenario` and its `weight`. A loss is
    discounted from the end of its period.
    """

def CREDIT_FIT(model: str | list[Any], range: Any, options: Any = '', **more_options: Any) -> Any:
    """The parameters that best fit a model to one curve. No starting values are needed.

    model: The prefix of the model's functions, such as "bc" or "rbc2", or "auto"
    range: Horizons in years, and the figure at each
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: data, recovery, lgd, rate, trade_date, roll, loss, firms, scale,
    max_t, min_t, weights, shared, ordered, method, trials, seed, unit, column, curves_in,
    date_order, decimal_mark, map

    Columns `name`, `value` and `std_error`. Rows: the parameters in the model's argument order,
    then `rmse` and `mae` in decimals, `status`, `diagnostics` and `points`. A fit to spreads adds
    `rmse_bp` and `mae_bp`. With `auto`, the first row is the `model` chosen.
    """

def CREDIT_FIT_TABLE(model: str | list[Any], range: Any, options: Any = '', **more_options: Any) -> Any:
    """A model fitted to every curve in a table, alone or together as a rating scale.

    model: The prefix of the model's functions, such as "bc" or "rbc2", or "auto"
    range: Curves in rows, in columns or in long form
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: data, recovery, lgd, rate, trade_date, roll, loss, firms, scale,
    max_t, min_t, weights, shared, ordered, method, trials, seed, unit, column, curves_in,
    date_order, decimal_mark, map

    A row per curve: `name`, `date` for a history, `model`, the parameters, `rmse`, `mae`, `status`,
    `diagnostics`, `points`, then a `_std_error` per parameter. A curve that cannot be fitted gets
    errors and its reason; the others are still fitted. A fit to spreads adds `rmse_bp` and
    `mae_bp`. With `auto` there is a column for each parameter of any candidate, and a last one,
    `parameters`, has the row's own for `CREDIT_CURVE`.
    """

def CREDIT_READ(range: Any, options: Any = '', **more_options: Any) -> Any:
    """How a table is read: each column's role and unit, why, and what is left out.

    range: A table of curves, rates, firms, bonds or loans, with its headers
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: as, trade_date, unit, column, curves_in, date_order, decimal_mark,
    map

    Returns `where`, `text`, `role`, `unit` and `why`: a row for each column and note of the range,
    then one for each warning and for each row that cannot be used.
    """

def CREDIT_SENSITIVITY(model: str | list[Any], t: Any, parameters: Any, options: Any = '', **more_options: Any) -> Any:
    """A model's curve with each parameter in turn at 50% and at 150% of its value.

    model: The prefix of the model's functions, such as "bc" or "rbc2", or "auto"
    t: Horizon in years
    parameters: Values in the model's order, name and value pairs, or a CREDIT_FIT
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: data, recovery, lgd, rate, trade_date, roll, low, high

    A row per horizon: `t`, `base`, then two columns per parameter, such as `x0 50%` and `x0 150%`.
    A scaled value that the model cannot take gives a column of errors.
    """

def CREDIT_VERSION() -> Any:
    """The version of xlcredit.
    """

def CREDIT_WHY(cell: Any) -> Any:
    """The reason for the error in a cell, and what to do about it.

    cell: A cell in which an xlcredit function gives an error

    In Python, pass the exception, or an error cell of a returned table.
    """

def CURVE_FORWARD_PD(t: Any, curve: Any, start: Any) -> Any:
    """The probability of default between start and t, given survival to start, from a table of
    cumulative PDs.

    t: Horizon in years
    curve: Times and cumulative PDs, or any table of ours that has them
    start: The start of the period, in years

    The hazard is constant between the points, and the last one holds for ever. In a table with a
    column `density`, such as `HW_BOOTSTRAP`'s, the density is constant instead.
    """

def CURVE_HAZARD(t: Any, curve: Any) -> Any:
    """The hazard rate just before t, from a table of cumulative PDs.

    t: Horizon in years
    curve: Times and cumulative PDs, or any table of ours that has them

    The hazard is constant between the points, and the last one holds for ever. In a table with a
    column `density`, such as `HW_BOOTSTRAP`'s, the density is constant instead.
    """

def CURVE_PD(t: Any, curve: Any) -> Any:
    """Cumulative default probability at any time, from a table of cumulative PDs.

    t: Horizon in years
    curve: Times and cumulative PDs, or any table of ours that has them

    The hazard is constant between the points, and the last one holds for ever. In a table with a
    column `density`, such as `HW_BOOTSTRAP`'s, the density is constant instead.
    """

def CURVE_SHIFT(curve: Any, z: Any, rho: float | str | list[Any]) -> Any:
    """A default curve in a scenario of good or bad years.

    curve: Times and cumulative PDs, or any table of ours that has them
    z: The common factor of each year from the first; below 0 is bad
    rho: The asset correlation, such as 0.12

    Columns `t` and `pd`, at the curve's own times and at each year of the shift. Each of those
    years' conditional PDs is shifted, and later years keep their hazard. A z of 0 is the median
    year, which has fewer defaults than the average one.
    """

def DEFAULT_CORRELATION(joint_pd: Any, pd: Any, pd_2: Any) -> Any:
    """Correlation of two defaults, from their joint probability in any model.

    joint_pd: Probability that both default
    pd: The first name's default probability
    pd_2: The second name's default probability
    """

def DELAYED_BC_HAZARD(t: Any, a: Any, mu: Any, sigma: Any, epsilon: Any) -> Any:
    """Instantaneous hazard rate, in the delayed-information Black-Cox model.

    t: Horizon in years
    a: The solvency ratio, ln(assets / debt), when it was last seen
    mu: Drift of the solvency ratio, per year
    sigma: Volatility of the solvency ratio, per root year
    epsilon: Years since the solvency ratio was last seen
    """

def DELAYED_BC_PD(t: Any, a: Any, mu: Any, sigma: Any, epsilon: Any) -> Any:
    """Cumulative default probability, in the delayed-information Black-Cox model.

    t: Horizon in years
    a: The solvency ratio, ln(assets / debt), when it was last seen
    mu: Drift of the solvency ratio, per year
    sigma: Volatility of the solvency ratio, per root year
    epsilon: Years since the solvency ratio was last seen
    """

def DELAYED_BC_SPREAD(t: Any, a: Any, mu: Any, sigma: Any, epsilon: Any, lgd: Any = 1.0) -> Any:
    """Zero-coupon yield spread, in the delayed-information Black-Cox model.

    t: Horizon in years
    a: The solvency ratio, ln(assets / debt), when it was last seen
    mu: Drift of the solvency ratio, per year
    sigma: Volatility of the solvency ratio, per root year
    epsilon: Years since the solvency ratio was last seen
    lgd: Loss given default, as a decimal
    """

def DELAYED_MERTON_PD(t: Any, a: Any, mu: Any, sigma: Any, epsilon: Any) -> Any:
    """Cumulative default probability, in the delayed-information Merton model.

    t: Horizon in years
    a: The solvency ratio, ln(assets / debt), when it was last seen
    mu: Drift of the solvency ratio, per year
    sigma: Volatility of the solvency ratio, per root year
    epsilon: Years since the solvency ratio was last seen

    The firm can default only at t, so this PD may fall as t rises.
    """

def DELAYED_MERTON_RECOVERY(t: Any, a: Any, mu: Any, sigma: Any, epsilon: Any) -> Any:
    """Expected recovery of face value, given default, in the delayed-information Merton model.

    t: Horizon in years
    a: The solvency ratio, ln(assets / debt), when it was last seen
    mu: Drift of the solvency ratio, per year
    sigma: Volatility of the solvency ratio, per root year
    epsilon: Years since the solvency ratio was last seen
    """

def DELAYED_MERTON_SPREAD(t: Any, a: Any, mu: Any, sigma: Any, epsilon: Any) -> Any:
    """Zero-coupon yield spread, in the delayed-information Merton model.

    t: Horizon in years
    a: The solvency ratio, ln(assets / debt), when it was last seen
    mu: Drift of the solvency ratio, per year
    sigma: Volatility of the solvency ratio, per root year
    epsilon: Years since the solvency ratio was last seen

    At t = 0 it is the short spread of the paper's section 7.1.
    """

def DUFFIE_LANDO_DENSITY(value: Any, assets: Any, barrier: Any, rate: Any, sigma: Any, payout: Any, noise: Any, elapsed: Any = 1.0, growth: Any = 0.0) -> Any:
    """Density of the assets' true value, given the report and survival (Duffie-Lando).

    value: A true value of the assets today
    assets: Value of the assets in today's accounting report
    barrier: True value of the assets at which the firm defaults
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    noise: Standard deviation of the report's log error, as a decimal
    elapsed: Years since the assets were last known exactly
    growth: Reported assets over those last known exactly, less 1

    It is 0 up to the barrier, and integrates over `value` to 1.
    """

def DUFFIE_LANDO_HAZARD(t: Any, assets: Any, barrier: Any, rate: Any, sigma: Any, payout: Any, noise: Any, elapsed: Any = 1.0, growth: Any = 0.0) -> Any:
    """Instantaneous hazard rate, in the Duffie-Lando model.

    t: Horizon in years
    assets: Value of the assets in today's accounting report
    barrier: True value of the assets at which the firm defaults
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    noise: Standard deviation of the report's log error, as a decimal
    elapsed: Years since the assets were last known exactly
    growth: Reported assets over those last known exactly, less 1
    """

def DUFFIE_LANDO_INTENSITY(assets: Any, barrier: Any, rate: Any, sigma: Any, payout: Any, noise: Any, elapsed: Any = 1.0, growth: Any = 0.0) -> Any:
    """Today's default intensity in the Duffie-Lando model: the hazard rate at t = 0.

    assets: Value of the assets in today's accounting report
    barrier: True value of the assets at which the firm defaults
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    noise: Standard deviation of the report's log error, as a decimal
    elapsed: Years since the assets were last known exactly
    growth: Reported assets over those last known exactly, less 1
    """

def DUFFIE_LANDO_PD(t: Any, assets: Any, barrier: Any, rate: Any, sigma: Any, payout: Any, noise: Any, elapsed: Any = 1.0, growth: Any = 0.0) -> Any:
    """Cumulative default probability, in the Duffie-Lando model.

    t: Horizon in years
    assets: Value of the assets in today's accounting report
    barrier: True value of the assets at which the firm defaults
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    noise: Standard deviation of the report's log error, as a decimal
    elapsed: Years since the assets were last known exactly
    growth: Reported assets over those last known exactly, less 1
    """

def DUFFIE_LANDO_PRICE(t: Any, assets: Any, barrier: Any, rate: Any, sigma: Any, payout: Any, noise: Any, elapsed: Any = 1.0, growth: Any = 0.0, lgd: Any = 1.0) -> Any:
    """Price of a zero-coupon bond, per unit of face, in the Duffie-Lando model.

    t: Horizon in years
    assets: Value of the assets in today's accounting report
    barrier: True value of the assets at which the firm defaults
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    noise: Standard deviation of the report's log error, as a decimal
    elapsed: Years since the assets were last known exactly
    growth: Reported assets over those last known exactly, less 1
    lgd: Loss given default, as a decimal

    After a default the bond pays `1 - lgd` at its maturity.
    """

def DUFFIE_LANDO_SPREAD(t: Any, assets: Any, barrier: Any, rate: Any, sigma: Any, payout: Any, noise: Any, elapsed: Any = 1.0, growth: Any = 0.0, lgd: Any = 1.0) -> Any:
    """Zero-coupon yield spread, in the Duffie-Lando model.

    t: Horizon in years
    assets: Value of the assets in today's accounting report
    barrier: True value of the assets at which the firm defaults
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    noise: Standard deviation of the report's log error, as a decimal
    elapsed: Years since the assets were last known exactly
    growth: Reported assets over those last known exactly, less 1
    lgd: Loss given default, as a decimal
    """

def EBC_DENSITY(t: Any, x: Any, x0: Any, a: Any, k: Any, sigma: Any) -> Any:
    """Density of the surviving firms' distance to default in the extended Black-Cox model.

    t: Horizon in years
    x: Distance to default at time t
    x0: Initial distance to default, ln(assets / barrier)
    a: Drift of the distance, per year
    k: Rate of default at the barrier: 0 reflects, and a large value gives Black-Cox
    sigma: Volatility of the distance, per root year

    It integrates over x to the survival probability, not to 1.
    """

def EBC_HAZARD(t: Any, x0: Any, a: Any, k: Any, sigma: Any, delta: Any = 0.0, method: str | list[Any] | None = 'shift') -> Any:
    """Instantaneous hazard rate, in the extended Black-Cox model.

    t: Horizon in years
    x0: Initial distance to default, ln(assets / barrier)
    a: Drift of the distance, per year
    k: Rate of default at the barrier: 0 reflects, and a large value gives Black-Cox
    sigma: Volatility of the distance, per root year
    delta: Standard deviation of the initial distance
    method: How delta enters: shift (the paper's Eqs. 32-33) or exact (the convolution of Eq. 26)
    """

def EBC_PD(t: Any, x0: Any, a: Any, k: Any, sigma: Any, delta: Any = 0.0, method: str | list[Any] | None = 'shift') -> Any:
    """Cumulative default probability, in the extended Black-Cox model.

    t: Horizon in years
    x0: Initial distance to default, ln(assets / barrier)
    a: Drift of the distance, per year
    k: Rate of default at the barrier: 0 reflects, and a large value gives Black-Cox
    sigma: Volatility of the distance, per root year
    delta: Standard deviation of the initial distance
    method: How delta enters: shift (the paper's Eqs. 32-33) or exact (the convolution of Eq. 26)
    """

def EBC_PD_LIMIT(x0: Any, a: Any, k: Any, sigma: Any) -> Any:
    """Probability of ever defaulting in the extended Black-Cox model.

    x0: Initial distance to default, ln(assets / barrier)
    a: Drift of the distance, per year
    k: Rate of default at the barrier: 0 reflects, and a large value gives Black-Cox
    sigma: Volatility of the distance, per root year
    """

def EBC_SPREAD(t: Any, x0: Any, a: Any, k: Any, sigma: Any, delta: Any = 0.0, lgd: Any = 1.0, method: str | list[Any] | None = 'shift') -> Any:
    """Zero-coupon yield spread, in the extended Black-Cox model.

    t: Horizon in years
    x0: Initial distance to default, ln(assets / barrier)
    a: Drift of the distance, per year
    k: Rate of default at the barrier: 0 reflects, and a large value gives Black-Cox
    sigma: Volatility of the distance, per root year
    delta: Standard deviation of the initial distance
    lgd: Loss given default, as a decimal
    method: How delta enters: shift (the paper's Eqs. 32-33) or exact (the convolution of Eq. 26)
    """

def FAN_SUNDARESAN_BARRIER(assets: Any, coupon: Any, rate: Any, sigma: Any, tax: Any, cost: Any, power: Any, payout: Any = 0.0, regime: str | list[Any] | None = 'swap') -> Any:
    """Value of the assets at which the owners renegotiate, in the Fan-Sundaresan model.

    assets: Market value of the firm's assets, in any unit of money
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    power: The owners' bargaining power, from 0 (none) to 1 (all)
    payout: Share of the assets paid out each year, as a decimal
    regime: What is agreed at the barrier: swap (debt for equity) or service (a reduced coupon)
    """

def FAN_SUNDARESAN_DEBT(assets: Any, coupon: Any, rate: Any, sigma: Any, tax: Any, cost: Any, power: Any, payout: Any = 0.0, regime: str | list[Any] | None = 'swap') -> Any:
    """Market value of the perpetual debt, in the Fan-Sundaresan model.

    assets: Market value of the firm's assets, in any unit of money
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    power: The owners' bargaining power, from 0 (none) to 1 (all)
    payout: Share of the assets paid out each year, as a decimal
    regime: What is agreed at the barrier: swap (debt for equity) or service (a reduced coupon)
    """

def FAN_SUNDARESAN_EQUITY(assets: Any, coupon: Any, rate: Any, sigma: Any, tax: Any, cost: Any, power: Any, payout: Any = 0.0, regime: str | list[Any] | None = 'swap') -> Any:
    """Value of the equity, in the Fan-Sundaresan model.

    assets: Market value of the firm's assets, in any unit of money
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    power: The owners' bargaining power, from 0 (none) to 1 (all)
    payout: Share of the assets paid out each year, as a decimal
    regime: What is agreed at the barrier: swap (debt for equity) or service (a reduced coupon)
    """

def FAN_SUNDARESAN_FIRM(assets: Any, coupon: Any, rate: Any, sigma: Any, tax: Any, cost: Any, power: Any, payout: Any = 0.0, regime: str | list[Any] | None = 'swap') -> Any:
    """Value of the firm: its assets plus its tax shield, in the Fan-Sundaresan model.

    assets: Market value of the firm's assets, in any unit of money
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    power: The owners' bargaining power, from 0 (none) to 1 (all)
    payout: Share of the assets paid out each year, as a decimal
    regime: What is agreed at the barrier: swap (debt for equity) or service (a reduced coupon)
    """

def FAN_SUNDARESAN_PD(t: Any, assets: Any, coupon: Any, rate: Any, sigma: Any, tax: Any, cost: Any, power: Any, payout: Any = 0.0, regime: str | list[Any] | None = 'swap', drift: Any = None) -> Any:
    """Probability of a first renegotiation by t in the Fan-Sundaresan model. Risk-neutral, or real-
    world if a drift is given.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    power: The owners' bargaining power, from 0 (none) to 1 (all)
    payout: Share of the assets paid out each year, as a decimal
    regime: What is agreed at the barrier: swap (debt for equity) or service (a reduced coupon)
    drift: Expected return on the assets, for a real-world figure; omit it for a risk-neutral one
    """

def FAN_SUNDARESAN_SERVICE(assets: Any, coupon: Any, rate: Any, sigma: Any, tax: Any, cost: Any, power: Any, payout: Any = 0.0, regime: str | list[Any] | None = 'swap') -> Any:
    """Yearly amount that creditors receive today: the coupon, or less below the barrier, in the Fan-
    Sundaresan model.

    assets: Market value of the firm's assets, in any unit of money
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    power: The owners' bargaining power, from 0 (none) to 1 (all)
    payout: Share of the assets paid out each year, as a decimal
    regime: What is agreed at the barrier: swap (debt for equity) or service (a reduced coupon)
    """

def FAN_SUNDARESAN_SPREAD(assets: Any, coupon: Any, rate: Any, sigma: Any, tax: Any, cost: Any, power: Any, payout: Any = 0.0, regime: str | list[Any] | None = 'swap') -> Any:
    """Yield spread of the perpetual debt, coupon / debt - rate, in the Fan-Sundaresan model.

    assets: Market value of the firm's assets, in any unit of money
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    power: The owners' bargaining power, from 0 (none) to 1 (all)
    payout: Share of the assets paid out each year, as a decimal
    regime: What is agreed at the barrier: swap (debt for equity) or service (a reduced coupon)
    """

def GESKE_BOUNDARIES(schedule: Any, assets: float | str | list[Any], rate: float | str | list[Any], sigma: float | str | list[Any], drift: float | str | list[Any] | None = None) -> Any:
    """For each payment in the Geske model, the assets below which the owners default on it, and the
    default probabilities.

    schedule: Two columns: years from today, and the payment then due
    assets: Market value of the firm's assets, in any unit of money
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    drift: Expected return on the assets, for a real-world figure; omit it for a risk-neutral one

    Returns `t`, `payment`, `boundary`, `pd` (cumulative) and `forward_pd` (given that the earlier
    payments are made). Payments at one time are added up.
    """

def GESKE_BUCKETS(short_t: Any, long_t: Any, assets: Any, short_debt: Any, long_debt: Any, rate: Any, sigma: Any, drift: Any = None) -> Any:
    """Equity, debt and the short, forward and total PDs of a firm with short and long debt (Delianedis
    and Geske).

    short_t: Years until the short debt is due
    long_t: Years until the long debt is due
    assets: Market value of the firm's assets, in any unit of money
    short_debt: Face value of the short debt
    long_debt: Face value of the long debt
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    drift: Expected return on the assets, for a real-world figure; omit it for a risk-neutral one

    Returns a row per firm: `equity`, `equity_vol`, `debt`, `boundary`, `short_pd`, `forward_pd`,
    `total_pd`. `short_pd` is default on the short debt, `forward_pd` default on the long debt given
    that the short is paid, and `total_pd` either. `boundary` is the assets below which the short
    debt is not paid. A drift changes only the PDs.
    """

def GESKE_DEBT(schedule: Any, assets: Any, rate: Any, sigma: Any) -> Any:
    """Market value of all the debt, in the Geske model, for any schedule of payments.

    schedule: Two columns: years from today, and the payment then due
    assets: Market value of the firm's assets, in any unit of money
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    """

def GESKE_EQUITY(schedule: Any, assets: Any, rate: Any, sigma: Any) -> Any:
    """Value of the equity, in the Geske model, for any schedule of payments.

    schedule: Two columns: years from today, and the payment then due
    assets: Market value of the firm's assets, in any unit of money
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    """

def GESKE_PD(t: Any, schedule: Any, assets: Any, rate: Any, sigma: Any, drift: Any = None) -> Any:
    """Probability of missing a payment due by t, in the Geske model. Risk-neutral, or real-world if a
    drift is given.

    t: Horizon in years
    schedule: Two columns: years from today, and the payment then due
    assets: Market value of the firm's assets, in any unit of money
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    drift: Expected return on the assets, for a real-world figure; omit it for a risk-neutral one
    """

def GESKE_SOLVE(short_t: Any, long_t: Any, equity: Any, equity_vol: Any, short_debt: Any, long_debt: Any, rate: Any, drift: Any = None) -> Any:
    """Assets, their volatility and the short, forward and total PDs from equity and its volatility,
    for firms with short and long debt (Delianedis and Geske).

    short_t: Years until the short debt is due
    long_t: Years until the long debt is due
    equity: Market value of all the equity, in the debt's unit
    equity_vol: Volatility of the equity per year, as a decimal
    short_debt: Face value of the short debt
    long_debt: Face value of the long debt
    rate: Risk-free rate, continuously compounded, as a decimal
    drift: Expected return on the assets, for a real-world figure; omit it for a risk-neutral one

    Returns a row per firm: `assets`, `sigma`, `boundary`, `short_pd`, `forward_pd`, `total_pd`, and
    `warning` if a firm's figures are implausible. `short_pd` is default on the short debt,
    `forward_pd` default on the long debt given that the short is paid, and `total_pd` either.
    `boundary` is the assets below which the short debt is not paid. A drift changes only the PDs.
    """

def GESKE_SPREAD(schedule: Any, assets: Any, rate: Any, sigma: Any) -> Any:
    """Yield spread of all the debt together, in the Geske model, for any schedule of payments.

    schedule: Two columns: years from today, and the payment then due
    assets: Market value of the firm's assets, in any unit of money
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    """

def HAZARD_FORWARD_PD(t: Any, hazard: Any, start: Any) -> Any:
    """The probability of default between start and t, given survival to start, from a flat or
    piecewise-constant hazard rate.

    t: Horizon in years
    hazard: A flat hazard rate, as a decimal, or two columns: times, and the hazard up to each
    start: The start of the period, in years

    One row or column of hazards is a set of flat ones. In a table, each hazard holds up to its
    time, and the last for ever.
    """

def HAZARD_IMPLIED(range: Any, rate: Any, recovery: float | str | list[Any] | None = 0.0) -> Any:
    """The risk-neutral intensity implied by the prices of defaultable zero-coupon bonds.

    range: Maturities in years, and prices per 1 or per 100 of face
    rate: One continuously compounded rate, or a range of times or dates with zero rates or discount
    factors, such as the result of RATE_CURVE
    recovery: The fraction of face paid at maturity

    A row per maturity: `t`, the `hazard` up to it, `pd` and `survival`.
    """

def HAZARD_PD(t: Any, hazard: Any) -> Any:
    """Cumulative default probability, from a flat or piecewise-constant hazard rate.

    t: Horizon in years
    hazard: A flat hazard rate, as a decimal, or two columns: times, and the hazard up to each

    One row or column of hazards is a set of flat ones. In a table, each hazard holds up to its
    time, and the last for ever.
    """

def HAZARD_SPREAD(t: Any, hazard: Any, lgd: Any = 1.0) -> Any:
    """Zero-coupon yield spread, from a flat or piecewise-constant hazard rate.

    t: Horizon in years
    hazard: A flat hazard rate, as a decimal, or two columns: times, and the hazard up to each
    lgd: Loss given default, as a decimal

    One row or column of hazards is a set of flat ones. In a table, each hazard holds up to its
    time, and the last for ever.
    """

def HAZARD_SURVIVAL(t: Any, hazard: Any) -> Any:
    """Survival probability, from a flat or piecewise-constant hazard rate.

    t: Horizon in years
    hazard: A flat hazard rate, as a decimal, or two columns: times, and the hazard up to each

    One row or column of hazards is a set of flat ones. In a table, each hazard holds up to its
    time, and the last for ever.
    """

def HW_BOOTSTRAP(range: Any, recovery: float | str | list[Any], rate: Any, claim: str | list[Any] | None = 'face', trade_date: Any = None, options: Any = '', **more_options: Any) -> Any:
    """Hull and White's piecewise-constant default density, from one issuer's bond prices.

    range: A bond to a row: maturity, coupon rate, and a clean price or a yield
    recovery: Recovery rate, as a decimal
    rate: One continuously compounded rate, or a range of times or dates with zero rates or discount
    factors, such as the result of RATE_CURVE
    claim: What holders claim in a default: face (with accrued interest) or no-default (value)
    trade_date: The day the prices settle, if maturities are dates
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: frequency, issuer, unit, date_order, decimal_mark, map

    The range's columns are `maturity`, `coupon` (the rate a year) and `price` (clean, per 100 or
    per 1), or `bid` and `ask`, or `yield` (compounded with the coupons), or `dirty price`;
    `frequency`, `day count`, `name` and `issuer` are optional. Every bond is taken as a bullet. A
    row per bond, shortest first: `t`, the `density` up to it, `pd`, `survival`, the full `price`
    and `riskless_price` per unit of face, and a `note`. A price that implies a negative density
    gives #NUM!, and the reason names the bond.
    """

def HW_CDS_APPROX(par_yield: Any, treasury_yield: Any, recovery: Any, coupon: Any = 0.0, frequency: int | str | list[Any] | None = 2) -> Any:
    """Hull and White's approximation of the CDS spread from two par yields.

    par_yield: The issuer's par yield at the maturity
    treasury_yield: The risk-free par yield
    recovery: Recovery rate, as a decimal
    coupon: The reference bond's coupon, a rate a year, as a decimal
    frequency: Payments a year

    Both yields compound `frequency` times a year, as bond yields are quoted.
    """

def HW_CDS_SPREAD(t: Any, curve: Any, recovery: Any, rate: Any, coupon: Any = 0.0, frequency: int | str | list[Any] | None = 2) -> Any:
    """Hull and White's CDS spread, in which a default pays face less the recovery on the reference
    bond's face and accrued interest.

    t: Years to maturity
    curve: The result of HW_BOOTSTRAP, or times and cumulative PDs
    recovery: Recovery rate, as a decimal
    rate: One continuously compounded rate, or a range of times or dates with zero rates or discount
    factors, such as the result of RATE_CURVE
    coupon: The reference bond's coupon, a rate a year, as a decimal
    frequency: Payments a year

    The result is a running premium a year, not a yield spread. Slosár's Eq. 3.2. The swap and the
    reference bond pay on the same dates, which count back from `t`.
    """

def HW_PAR_YIELD(t: Any, curve: Any, recovery: Any, rate: Any, claim: str | list[Any] | None = 'face', frequency: int | str | list[Any] | None = 2) -> Any:
    """The coupon at which the issuer's bond would be worth its face.

    t: Years to maturity
    curve: The result of HW_BOOTSTRAP, or times and cumulative PDs
    recovery: Recovery rate, as a decimal
    rate: One continuously compounded rate, or a range of times or dates with zero rates or discount
    factors, such as the result of RATE_CURVE
    claim: What holders claim in a default: face (with accrued interest) or no-default (value)
    frequency: Payments a year
    """

def JARROW_YILDIRIM_ALPHA(curve: Any, beta: float | str | list[Any], rate: float | str | list[Any], rate_kappa: float | str | list[Any], rate_theta: float | str | list[Any], rate_sigma: float | str | list[Any], lgd: float | str | list[Any] | None = 1.0) -> Any:
    """The steps of alpha(t) with which the intensity alpha(t) + beta*r matches a default curve, and
    the bond prices that follow.

    curve: Times and cumulative PDs, or any table of ours that has them
    beta: Change in the intensity per unit of the short rate
    rate: Risk-free short rate today, as a decimal
    rate_kappa: Speed at which the short rate reverts, per year
    rate_theta: Risk-neutral level to which the short rate reverts, as a decimal
    rate_sigma: Volatility of the short rate per year, as a decimal (0.01 for 100 basis points)
    lgd: Loss given default, as a decimal

    A row per point of the curve: `t`, the `alpha` that holds up to it, `pd`, and the zero-coupon
    `price`, `spread` and `riskless_price`. After a default the bond pays `1 - lgd` at its maturity.
    """

def JARROW_YILDIRIM_HAZARD(t: Any, alpha: Any, alpha_slope: Any, beta: Any, rate: Any, rate_kappa: Any, rate_theta: Any, rate_sigma: Any) -> Any:
    """Instantaneous hazard rate, in the Jarrow-Yildirim model.

    t: Horizon in years
    alpha: The part of today's intensity that does not depend on the rate, as a decimal
    alpha_slope: Change in that part per year; 0 keeps it constant
    beta: Change in the intensity per unit of the short rate
    rate: Risk-free short rate today, as a decimal
    rate_kappa: Speed at which the short rate reverts, per year
    rate_theta: Risk-neutral level to which the short rate reverts, as a decimal
    rate_sigma: Volatility of the short rate per year, as a decimal (0.01 for 100 basis points)
    """

def JARROW_YILDIRIM_PD(t: Any, alpha: Any, alpha_slope: Any, beta: Any, rate: Any, rate_kappa: Any, rate_theta: Any, rate_sigma: Any) -> Any:
    """Cumulative default probability, in the Jarrow-Yildirim model.

    t: Horizon in years
    alpha: The part of today's intensity that does not depend on the rate, as a decimal
    alpha_slope: Change in that part per year; 0 keeps it constant
    beta: Change in the intensity per unit of the short rate
    rate: Risk-free short rate today, as a decimal
    rate_kappa: Speed at which the short rate reverts, per year
    rate_theta: Risk-neutral level to which the short rate reverts, as a decimal
    rate_sigma: Volatility of the short rate per year, as a decimal (0.01 for 100 basis points)

    The intensity is `alpha + alpha_slope*t + beta*r`, with a Vasicek short rate r. From the time at
    which the hazard turns negative the result is `#NUM!`.
    """

def JARROW_YILDIRIM_PRICE(t: Any, alpha: Any, alpha_slope: Any, beta: Any, rate: Any, rate_kappa: Any, rate_theta: Any, rate_sigma: Any, lgd: Any = 1.0) -> Any:
    """Price of a zero-coupon bond, per unit of face, in the Jarrow-Yildirim model.

    t: Horizon in years
    alpha: The part of today's intensity that does not depend on the rate, as a decimal
    alpha_slope: Change in that part per year; 0 keeps it constant
    beta: Change in the intensity per unit of the short rate
    rate: Risk-free short rate today, as a decimal
    rate_kappa: Speed at which the short rate reverts, per year
    rate_theta: Risk-neutral level to which the short rate reverts, as a decimal
    rate_sigma: Volatility of the short rate per year, as a decimal (0.01 for 100 basis points)
    lgd: Loss given default, as a decimal

    After a default the bond pays `1 - lgd` at its maturity.
    """

def JARROW_YILDIRIM_SPREAD(t: Any, alpha: Any, alpha_slope: Any, beta: Any, rate: Any, rate_kappa: Any, rate_theta: Any, rate_sigma: Any, lgd: Any = 1.0) -> Any:
    """Zero-coupon yield spread, in the Jarrow-Yildirim model.

    t: Horizon in years
    alpha: The part of today's intensity that does not depend on the rate, as a decimal
    alpha_slope: Change in that part per year; 0 keeps it constant
    beta: Change in the intensity per unit of the short rate
    rate: Risk-free short rate today, as a decimal
    rate_kappa: Speed at which the short rate reverts, per year
    rate_theta: Risk-neutral level to which the short rate reverts, as a decimal
    rate_sigma: Volatility of the short rate per year, as a decimal (0.01 for 100 basis points)
    lgd: Loss given default, as a decimal

    After a default the bond pays `1 - lgd` at its maturity.
    """

def JOINT_PD(pd: Any, pd_2: Any, rho: Any) -> Any:
    """Probability that two names both default, in the Gaussian copula.

    pd: The first name's default probability
    pd_2: The second name's default probability
    rho: Correlation of the two firms' assets
    """

def KMV_ASSETS(t: Any, equity: Any, debt: Any, rate: Any, sigma: Any) -> Any:
    """The assets that give this equity in the Merton model, at a known asset volatility.

    t: Years until the debt is due
    equity: Market value of all the equity, in the debt's unit
    debt: The default point, in the same unit of money: see KMV_DEFAULT_POINT
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    """

def KMV_DD(assets: Any, debt: Any, sigma: Any) -> Any:
    """KMV's distance to default: (assets - default point) / (sigma x assets).

    assets: Market value of the firm's assets, in any unit of money
    debt: The default point, in the same unit of money: see KMV_DEFAULT_POINT
    sigma: Volatility of the assets per year, as a decimal

    It is not `MERTON_DD`, and no normal tail turns it into a probability: use `KMV_EDF`.
    """

def KMV_DEFAULT_POINT(short_debt: Any, long_debt: Any, long_weight: Any = 0.5) -> Any:
    """KMV's default point: the short-term debt plus half of the long-term debt.

    short_debt: Debt due within a year
    long_debt: Debt due later
    long_weight: Share of the long debt that counts
    """

def KMV_EDF(dd: Any, range: Any) -> Any:
    """Expected default frequency at a distance to default, from your own table or your own default
    history. No table is built in.

    dd: Distance to default, measured as in the table
    range: Columns dd and edf; or a default history, as for KMV_EDF_TABLE

    The frequency is log-linear between rows, and stays at the end rows' values beyond them.
    """

def KMV_EDF_TABLE(range: Any, buckets: int | str | list[Any] | None = 20) -> Any:
    """A table of default frequencies that fall with the distance to default, estimated from your own
    default history.

    range: Columns dd and defaulted (1 or 0), or dd, firms and defaults
    buckets: The most rows that the table may have

    Returns `dd`, `edf`, `firms` and `defaults`. Buckets that are out of order, and the safest ones
    with no default, are pooled with their neighbours.
    """

def KMV_FIT(t: float | str | list[Any], equity: Any, debt: Any, rate: Any, dates: Any = None, options: Any = '', **more_options: Any) -> Any:
    """Assets, their volatility and the distance to default from a history of equity values, by KMV's
    iteration or by Duan's maximum likelihood.

    t: Years until the debt is due, from each date: usually 1
    equity: Market values of all the equity; an empty cell or #N/A is a gap
    debt: The default point: one number, or one for each equity value
    rate: Risk-free rate as a decimal: one number, or one for each equity value
    dates: The date of each value. Without dates, the oldest comes first
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: method, periods, debt_steps

    Returns `name`, `value` and `std_error` for `assets`, `sigma`, `drift`, `dd`, `pd`, `kmv_dd`,
    `observations` and `diagnostics`, at the last observation. `dd` and `pd` are Merton's, risk-
    neutral. Standard errors come with `method=mle`.
    """

def KRS_PD(t: Any, assets: Any, debt: Any, coupon: Any, rate: Any, sigma: Any, rate_kappa: Any, rate_theta: Any, rate_sigma: Any, rho: Any, payout: Any, options: Any = '', **more_options: Any) -> Any:
    """Probability of default by the bond's maturity t, in the Kim-Ramaswamy-Sundaresan model.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    debt: Face value of the debt, in the same unit of money
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free short rate today, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    rate_kappa: Speed at which the short rate reverts, per year
    rate_theta: Risk-neutral level to which the short rate reverts, as a decimal
    rate_sigma: CIR volatility: that of the short rate is this times the rate's square root
    rho: Correlation of the assets with the short rate
    payout: Cash flow each year as a share of the assets; the coupon is paid from it
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: measure

    Under the forward measure each t has its own measure, so the PD can fall as t rises.
    """

def KRS_PRICE(t: Any, assets: Any, debt: Any, coupon: Any, rate: Any, sigma: Any, rate_kappa: Any, rate_theta: Any, rate_sigma: Any, rho: Any, payout: Any, lgd: Any = 1.0, call_price: Any = None) -> Any:
    """Price of the coupon bond per 1 of face, callable or not, in the Kim-Ramaswamy-Sundaresan model.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    debt: Face value of the debt, in the same unit of money
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free short rate today, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    rate_kappa: Speed at which the short rate reverts, per year
    rate_theta: Risk-neutral level to which the short rate reverts, as a decimal
    rate_sigma: CIR volatility: that of the short rate is this times the rate's square root
    rho: Correlation of the assets with the short rate
    payout: Cash flow each year as a share of the assets; the coupon is paid from it
    lgd: The writedown: share of the safe bond's value lost in default, as a decimal
    call_price: Price per 1 of face at which the firm may repay at any time; omit it if it may not

    The coupon is paid continuously. The firm defaults when the assets fall to coupon / payout, or
    are below the debt at t.
    """

def KRS_SAFE_PRICE(t: Any, assets: Any, debt: Any, coupon: Any, rate: Any, sigma: Any, rate_kappa: Any, rate_theta: Any, rate_sigma: Any, rho: Any, payout: Any) -> Any:
    """Price per 1 of face of the same coupon bond with no default and no call, in the Kim-Ramaswamy-
    Sundaresan model.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    debt: Face value of the debt, in the same unit of money
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free short rate today, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    rate_kappa: Speed at which the short rate reverts, per year
    rate_theta: Risk-neutral level to which the short rate reverts, as a decimal
    rate_sigma: CIR volatility: that of the short rate is this times the rate's square root
    rho: Correlation of the assets with the short rate
    payout: Cash flow each year as a share of the assets; the coupon is paid from it

    It takes the firm's arguments as KRS_PD does; those of the assets do not matter.
    """

def KRS_SPREAD(t: Any, assets: Any, debt: Any, coupon: Any, rate: Any, sigma: Any, rate_kappa: Any, rate_theta: Any, rate_sigma: Any, rho: Any, payout: Any, lgd: Any = 1.0, call_price: Any = None) -> Any:
    """Yield of the coupon bond, callable or not, less that of the same bond free of risk, in the Kim-
    Ramaswamy-Sundaresan model.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    debt: Face value of the debt, in the same unit of money
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free short rate today, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    rate_kappa: Speed at which the short rate reverts, per year
    rate_theta: Risk-neutral level to which the short rate reverts, as a decimal
    rate_sigma: CIR volatility: that of the short rate is this times the rate's square root
    rho: Correlation of the assets with the short rate
    payout: Cash flow each year as a share of the assets; the coupon is paid from it
    lgd: The writedown: share of the safe bond's value lost in default, as a decimal
    call_price: Price per 1 of face at which the firm may repay at any time; omit it if it may not

    Yields are to maturity and compound continuously. The safe bond is not callable, so a callable
    bond's spread pays for both default and the call.
    """

def LELAND_BANKRUPTCY_COST(assets: Any, coupon: Any, rate: Any, sigma: Any, tax: Any, cost: Any, payout: Any = 0.0, protected: bool | list[Any] | None = False) -> Any:
    """Present value of the losses in bankruptcy, in the Leland model.

    assets: Market value of the firm's assets, in any unit of money
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    protected: TRUE if a covenant forces default when the assets fall to the debt's value today
    """

def LELAND_BARRIER(assets: Any, coupon: Any, rate: Any, sigma: Any, tax: Any, cost: Any, payout: Any = 0.0, protected: bool | list[Any] | None = False) -> Any:
    """Value of the assets at which the firm defaults, in the Leland model.

    assets: Market value of the firm's assets, in any unit of money
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    protected: TRUE if a covenant forces default when the assets fall to the debt's value today
    """

def LELAND_CAPACITY(assets: Any, rate: Any, sigma: Any, tax: Any, cost: Any, payout: Any = 0.0) -> Any:
    """Debt capacity in the Leland model: the most that unprotected debt can raise, whatever its
    coupon.

    assets: Market value of the firm's assets, in any unit of money
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    """

def LELAND_COUPON(assets: Any, rate: Any, sigma: Any, tax: Any, cost: Any, payout: Any = 0.0, protected: bool | list[Any] | None = False) -> Any:
    """The yearly coupon, as an amount of money, that maximises the value of the firm in the Leland
    model.

    assets: Market value of the firm's assets, in any unit of money
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    protected: TRUE if a covenant forces default when the assets fall to the debt's value today

    With no tax, debt gains nothing and the coupon is 0.
    """

def LELAND_DEBT(assets: Any, coupon: Any, rate: Any, sigma: Any, tax: Any, cost: Any, payout: Any = 0.0, protected: bool | list[Any] | None = False) -> Any:
    """Market value of the perpetual debt, in the Leland model.

    assets: Market value of the firm's assets, in any unit of money
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    protected: TRUE if a covenant forces default when the assets fall to the debt's value today
    """

def LELAND_EQUITY(assets: Any, coupon: Any, rate: Any, sigma: Any, tax: Any, cost: Any, payout: Any = 0.0, protected: bool | list[Any] | None = False) -> Any:
    """Value of the equity, in the Leland model.

    assets: Market value of the firm's assets, in any unit of money
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    protected: TRUE if a covenant forces default when the assets fall to the debt's value today
    """

def LELAND_FIRM(assets: Any, coupon: Any, rate: Any, sigma: Any, tax: Any, cost: Any, payout: Any = 0.0, protected: bool | list[Any] | None = False) -> Any:
    """Value of the firm: assets plus tax shield less bankruptcy cost, in the Leland model.

    assets: Market value of the firm's assets, in any unit of money
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    protected: TRUE if a covenant forces default when the assets fall to the debt's value today
    """

def LELAND_LEVERAGE(assets: Any, coupon: Any, rate: Any, sigma: Any, tax: Any, cost: Any, payout: Any = 0.0, protected: bool | list[Any] | None = False) -> Any:
    """Market value of the debt over that of the firm, in the Leland model.

    assets: Market value of the firm's assets, in any unit of money
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    protected: TRUE if a covenant forces default when the assets fall to the debt's value today
    """

def LELAND_OPTIMUM(assets: float | str | list[Any], rate: float | str | list[Any], sigma: float | str | list[Any], tax: float | str | list[Any], cost: float | str | list[Any], payout: float | str | list[Any] | None = 0.0, protected: bool | list[Any] | None = False) -> Any:
    """The best capital structure in the Leland model: its coupon, leverage and all values.

    assets: Market value of the firm's assets, in any unit of money
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    protected: TRUE if a covenant forces default when the assets fall to the debt's value today

    Returns `name` and `value` for `coupon`, `barrier`, `debt`, `equity`, `firm`, `tax_shield`,
    `bankruptcy_cost`, `leverage` and `spread`.
    """

def LELAND_PD(t: Any, assets: Any, coupon: Any, rate: Any, sigma: Any, tax: Any, cost: Any, payout: Any = 0.0, protected: bool | list[Any] | None = False, drift: Any = None) -> Any:
    """Cumulative default probability in the Leland model. Risk-neutral, or real-world if a drift is
    given.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    protected: TRUE if a covenant forces default when the assets fall to the debt's value today
    drift: Expected return on the assets, for a real-world figure; omit it for a risk-neutral one
    """

def LELAND_SOLVE(equity: Any, spread: Any, coupon: Any, rate: Any, tax: Any, cost: Any, payout: Any = 0.0) -> Any:
    """Assets and their volatility in the Leland model, from the market value of the equity and the
    spread of the unprotected debt.

    equity: Market value of all the equity, in the debt's unit
    spread: Yield spread of the debt, as a decimal
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    payout: Share of the assets paid out each year, as a decimal

    Returns a row per firm: `assets`, `sigma`.
    """

def LELAND_SPREAD(assets: Any, coupon: Any, rate: Any, sigma: Any, tax: Any, cost: Any, payout: Any = 0.0, protected: bool | list[Any] | None = False) -> Any:
    """Yield spread of the perpetual debt, coupon / debt - rate, in the Leland model.

    assets: Market value of the firm's assets, in any unit of money
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    protected: TRUE if a covenant forces default when the assets fall to the debt's value today
    """

def LELAND_TAX_SHIELD(assets: Any, coupon: Any, rate: Any, sigma: Any, tax: Any, cost: Any, payout: Any = 0.0, protected: bool | list[Any] | None = False) -> Any:
    """Present value of the tax saved on coupons, in the Leland model.

    assets: Market value of the firm's assets, in any unit of money
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    protected: TRUE if a covenant forces default when the assets fall to the debt's value today
    """

def LELAND_TOFT_BANKRUPTCY_COST(maturity: Any, assets: Any, debt: Any, coupon: Any, rate: Any, sigma: Any, tax: Any, cost: Any, payout: Any = 0.0, cutoff: bool | list[Any] | None = False) -> Any:
    """Present value of the losses in bankruptcy, in the Leland-Toft model.

    maturity: Years to maturity of each new bond
    assets: Market value of the firm's assets, in any unit of money
    debt: Principal of all the bonds outstanding
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    cutoff: TRUE if coupons save no tax while they exceed payout x assets
    """

def LELAND_TOFT_BARRIER(maturity: Any, assets: Any, debt: Any, coupon: Any, rate: Any, sigma: Any, tax: Any, cost: Any, payout: Any = 0.0, cutoff: bool | list[Any] | None = False) -> Any:
    """Value of the assets at which the firm defaults, in the Leland-Toft model.

    maturity: Years to maturity of each new bond
    assets: Market value of the firm's assets, in any unit of money
    debt: Principal of all the bonds outstanding
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    cutoff: TRUE if coupons save no tax while they exceed payout x assets
    """

def LELAND_TOFT_BOND(t: Any, maturity: Any, assets: Any, debt: Any, coupon: Any, rate: Any, sigma: Any, tax: Any, cost: Any, payout: Any = 0.0, cutoff: bool | list[Any] | None = False) -> Any:
    """Price, per unit of principal, of the bond that has t years left, in the Leland-Toft model.

    t: Horizon in years
    maturity: Years to maturity of each new bond
    assets: Market value of the firm's assets, in any unit of money
    debt: Principal of all the bonds outstanding
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    cutoff: TRUE if coupons save no tax while they exceed payout x assets
    """

def LELAND_TOFT_DEBT(maturity: Any, assets: Any, debt: Any, coupon: Any, rate: Any, sigma: Any, tax: Any, cost: Any, payout: Any = 0.0, cutoff: bool | list[Any] | None = False) -> Any:
    """Market value of all the bonds outstanding, in the Leland-Toft model.

    maturity: Years to maturity of each new bond
    assets: Market value of the firm's assets, in any unit of money
    debt: Principal of all the bonds outstanding
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    cutoff: TRUE if coupons save no tax while they exceed payout x assets
    """

def LELAND_TOFT_EQUITY(maturity: Any, assets: Any, debt: Any, coupon: Any, rate: Any, sigma: Any, tax: Any, cost: Any, payout: Any = 0.0, cutoff: bool | list[Any] | None = False) -> Any:
    """Value of the equity, in the Leland-Toft model.

    maturity: Years to maturity of each new bond
    assets: Market value of the firm's assets, in any unit of money
    debt: Principal of all the bonds outstanding
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    cutoff: TRUE if coupons save no tax while they exceed payout x assets
    """

def LELAND_TOFT_FIRM(maturity: Any, assets: Any, debt: Any, coupon: Any, rate: Any, sigma: Any, tax: Any, cost: Any, payout: Any = 0.0, cutoff: bool | list[Any] | None = False) -> Any:
    """Value of the firm: assets plus tax shield less bankruptcy cost, in the Leland-Toft model.

    maturity: Years to maturity of each new bond
    assets: Market value of the firm's assets, in any unit of money
    debt: Principal of all the bonds outstanding
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    cutoff: TRUE if coupons save no tax while they exceed payout x assets
    """

def LELAND_TOFT_LEVERAGE(maturity: Any, assets: Any, debt: Any, coupon: Any, rate: Any, sigma: Any, tax: Any, cost: Any, payout: Any = 0.0, cutoff: bool | list[Any] | None = False) -> Any:
    """Market value of the debt over that of the firm, in the Leland-Toft model.

    maturity: Years to maturity of each new bond
    assets: Market value of the firm's assets, in any unit of money
    debt: Principal of all the bonds outstanding
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    cutoff: TRUE if coupons save no tax while they exceed payout x assets
    """

def LELAND_TOFT_OPTIMUM(maturity: Any, assets: Any, rate: Any, sigma: Any, tax: Any, cost: Any, payout: Any = 0.0, cutoff: bool | list[Any] | None = False) -> Any:
    """The best capital structure for each maturity in the Leland-Toft model, with new bonds sold at
    par.

    maturity: Years to maturity of each new bond
    assets: Market value of the firm's assets, in any unit of money
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    cutoff: TRUE if coupons save no tax while they exceed payout x assets

    Returns a row per maturity: `maturity`, `coupon`, `principal`, `barrier`, `debt`, `equity`,
    `firm`, `tax_shield`, `bankruptcy_cost`, `leverage`, `spread`. This is the highest peak of the
    firm's value. Without `cutoff`, short debt with absurdly large coupons can exceed every peak;
    such issues are ignored.
    """

def LELAND_TOFT_PAR_COUPON(maturity: Any, assets: Any, debt: Any, rate: Any, sigma: Any, tax: Any, cost: Any, payout: Any = 0.0, cutoff: bool | list[Any] | None = False) -> Any:
    """The lowest total yearly coupon at which new bonds sell at par, in the Leland-Toft model.

    maturity: Years to maturity of each new bond
    assets: Market value of the firm's assets, in any unit of money
    debt: Principal of all the bonds outstanding
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    cutoff: TRUE if coupons save no tax while they exceed payout x assets
    """

def LELAND_TOFT_PD(t: Any, maturity: Any, assets: Any, debt: Any, coupon: Any, rate: Any, sigma: Any, tax: Any, cost: Any, payout: Any = 0.0, cutoff: bool | list[Any] | None = False, drift: Any = None) -> Any:
    """Cumulative default probability in the Leland-Toft model. Risk-neutral, or real-world if a drift
    is given.

    t: Horizon in years
    maturity: Years to maturity of each new bond
    assets: Market value of the firm's assets, in any unit of money
    debt: Principal of all the bonds outstanding
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    cutoff: TRUE if coupons save no tax while they exceed payout x assets
    drift: Expected return on the assets, for a real-world figure; omit it for a risk-neutral one
    """

def LELAND_TOFT_SPREAD(maturity: Any, assets: Any, debt: Any, coupon: Any, rate: Any, sigma: Any, tax: Any, cost: Any, payout: Any = 0.0, cutoff: bool | list[Any] | None = False) -> Any:
    """Yield spread of a newly issued bond, in the Leland-Toft model.

    maturity: Years to maturity of each new bond
    assets: Market value of the firm's assets, in any unit of money
    debt: Principal of all the bonds outstanding
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    cutoff: TRUE if coupons save no tax while they exceed payout x assets
    """

def LELAND_TOFT_SUBSTITUTION(maturity: Any, assets: Any, debt: Any, coupon: Any, rate: Any, sigma: Any, tax: Any, cost: Any, payout: Any = 0.0, cutoff: bool | list[Any] | None = False) -> Any:
    """Asset substitution in the Leland-Toft model: what more volatility does to equity and to debt.
    The owners gain at the lenders' cost where the two differ in sign.

    maturity: Years to maturity of each new bond
    assets: Market value of the firm's assets, in any unit of money
    debt: Principal of all the bonds outstanding
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    cutoff: TRUE if coupons save no tax while they exceed payout x assets

    Returns a row per case: `equity_vega` and `debt_vega`, the changes in value per 1.00 of sigma.
    Principal and coupon stay fixed, and the owners choose the barrier anew.
    """

def LELAND_TOFT_TAX_SHIELD(maturity: Any, assets: Any, debt: Any, coupon: Any, rate: Any, sigma: Any, tax: Any, cost: Any, payout: Any = 0.0, cutoff: bool | list[Any] | None = False) -> Any:
    """Present value of the tax saved on coupons, in the Leland-Toft model.

    maturity: Years to maturity of each new bond
    assets: Market value of the firm's assets, in any unit of money
    debt: Principal of all the bonds outstanding
    coupon: Coupon paid each year: an amount of money, not a rate
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    tax: Corporate tax rate, as a decimal
    cost: Share of the assets lost in bankruptcy, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    cutoff: TRUE if coupons save no tax while they exceed payout x assets
    """

def LEVERAGE_INTENSITY_HAZARD(t: Any, leverage: Any, rate: Any, sigma: Any, payout: Any, kappa: Any, nu: Any, a: Any, c: Any) -> Any:
    """Instantaneous hazard rate, in the log-leverage intensity model.

    t: Horizon in years
    leverage: Debt over assets today, as a decimal
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    kappa: Speed at which log leverage reverts to its target, per year
    nu: Buffer: debt is steered toward exp(-nu) times assets
    a: Intensity where leverage is 1, per year
    c: Rise in the intensity per unit of log leverage

    It is negative where the PD is falling.
    """

def LEVERAGE_INTENSITY_NEGATIVE(t: Any, leverage: Any, rate: Any, sigma: Any, payout: Any, kappa: Any, nu: Any, a: Any, c: Any) -> Any:
    """Probability that the intensity is below zero at time t, in the log-leverage intensity model.

    t: Horizon in years
    leverage: Debt over assets today, as a decimal
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    kappa: Speed at which log leverage reverts to its target, per year
    nu: Buffer: debt is steered toward exp(-nu) times assets
    a: Intensity where leverage is 1, per year
    c: Rise in the intensity per unit of log leverage
    """

def LEVERAGE_INTENSITY_PD(t: Any, leverage: Any, rate: Any, sigma: Any, payout: Any, kappa: Any, nu: Any, a: Any, c: Any) -> Any:
    """Cumulative default probability, in the log-leverage intensity model.

    t: Horizon in years
    leverage: Debt over assets today, as a decimal
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    kappa: Speed at which log leverage reverts to its target, per year
    nu: Buffer: debt is steered toward exp(-nu) times assets
    a: Intensity where leverage is 1, per year
    c: Rise in the intensity per unit of log leverage

    The intensity is `a + c*l`, where the log leverage `l` moves as in `CDG_PD`.
    """

def LEVERAGE_INTENSITY_PRICE(t: Any, leverage: Any, rate: Any, sigma: Any, payout: Any, kappa: Any, nu: Any, a: Any, c: Any, lgd: Any = 1.0) -> Any:
    """Price of a zero-coupon bond, per unit of face, in the log-leverage intensity model.

    t: Horizon in years
    leverage: Debt over assets today, as a decimal
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    kappa: Speed at which log leverage reverts to its target, per year
    nu: Buffer: debt is steered toward exp(-nu) times assets
    a: Intensity where leverage is 1, per year
    c: Rise in the intensity per unit of log leverage
    lgd: Loss given default, as a decimal

    After a default the bond pays `1 - lgd` at its maturity.
    """

def LEVERAGE_INTENSITY_SPREAD(t: Any, leverage: Any, rate: Any, sigma: Any, payout: Any, kappa: Any, nu: Any, a: Any, c: Any, lgd: Any = 1.0) -> Any:
    """Zero-coupon yield spread, in the log-leverage intensity model.

    t: Horizon in years
    leverage: Debt over assets today, as a decimal
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    kappa: Speed at which log leverage reverts to its target, per year
    nu: Buffer: debt is steered toward exp(-nu) times assets
    a: Intensity where leverage is 1, per year
    c: Rise in the intensity per unit of log leverage
    lgd: Loss given default, as a decimal
    """

def LS_PD(t: Any, assets: Any, barrier: Any, rate: Any, sigma: Any, rate_kappa: Any, rate_theta: Any, rate_sigma: Any, rho: Any, payout: Any = 0.0, options: Any = '', **more_options: Any) -> Any:
    """Probability of default by the bond's maturity t, in the Longstaff-Schwartz model.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    barrier: Value of the assets at or below which the firm defaults
    rate: Risk-free short rate today, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    rate_kappa: Speed at which the short rate reverts, per year
    rate_theta: Risk-neutral level to which the short rate reverts, as a decimal
    rate_sigma: Volatility of the short rate per year, as a decimal (0.01 for 100 basis points)
    rho: Correlation of the assets with the short rate
    payout: Share of the assets paid out each year, as a decimal
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: method, steps, measure

    Under the forward measure each t has its own measure, so the PD can fall as t rises.
    """

def LS_PRICE(t: Any, assets: Any, barrier: Any, rate: Any, sigma: Any, rate_kappa: Any, rate_theta: Any, rate_sigma: Any, rho: Any, payout: Any = 0.0, lgd: Any = 1.0, options: Any = '', **more_options: Any) -> Any:
    """Price of a zero-coupon bond, per unit of face, in the Longstaff-Schwartz model.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    barrier: Value of the assets at or below which the firm defaults
    rate: Risk-free short rate today, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    rate_kappa: Speed at which the short rate reverts, per year
    rate_theta: Risk-neutral level to which the short rate reverts, as a decimal
    rate_sigma: Volatility of the short rate per year, as a decimal (0.01 for 100 basis points)
    rho: Correlation of the assets with the short rate
    payout: Share of the assets paid out each year, as a decimal
    lgd: The writedown: share of the safe bond's value lost in default, as a decimal
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: method, steps
    """

def LS_SPREAD(t: Any, assets: Any, barrier: Any, rate: Any, sigma: Any, rate_kappa: Any, rate_theta: Any, rate_sigma: Any, rho: Any, payout: Any = 0.0, lgd: Any = 1.0, options: Any = '', **more_options: Any) -> Any:
    """Zero-coupon yield spread, in the Longstaff-Schwartz model.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    barrier: Value of the assets at or below which the firm defaults
    rate: Risk-free short rate today, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    rate_kappa: Speed at which the short rate reverts, per year
    rate_theta: Risk-neutral level to which the short rate reverts, as a decimal
    rate_sigma: Volatility of the short rate per year, as a decimal (0.01 for 100 basis points)
    rho: Correlation of the assets with the short rate
    payout: Share of the assets paid out each year, as a decimal
    lgd: The writedown: share of the safe bond's value lost in default, as a decimal
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: method, steps
    """

def MERTON_DD(t: Any, assets: Any, debt: Any, rate: Any, sigma: Any, payout: Any = 0.0, drift: Any = None) -> Any:
    """Distance to default in the Merton model, in standard deviations: the PD is N(-DD).

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    debt: Face value of the debt, in the same unit of money
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    drift: Expected return on the assets, for a real-world figure; omit it for a risk-neutral one
    """

def MERTON_DEBT(t: Any, assets: Any, debt: Any, rate: Any, sigma: Any, payout: Any = 0.0) -> Any:
    """Market value of the zero-coupon debt in the Merton model.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    debt: Face value of the debt, in the same unit of money
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    """

def MERTON_EQUITY(t: Any, assets: Any, debt: Any, rate: Any, sigma: Any, payout: Any = 0.0) -> Any:
    """Value of the equity in the Merton model: a call on the assets, struck at the debt.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    debt: Face value of the debt, in the same unit of money
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    payout: Share of the assets paid out each year, as a decimal

    The payouts until t go to the shareholders and are included, so equity and debt add up to the
    assets.
    """

def MERTON_PD(t: Any, assets: Any, debt: Any, rate: Any, sigma: Any, payout: Any = 0.0, drift: Any = None) -> Any:
    """Probability that the assets are below the debt at t, in the Merton model. Risk-neutral, or real-
    world if a drift is given.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    debt: Face value of the debt, in the same unit of money
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    drift: Expected return on the assets, for a real-world figure; omit it for a risk-neutral one

    Each t is a different maturity of the debt, so the PD can fall as t rises.
    """

def MERTON_RECOVERY(t: Any, assets: Any, debt: Any, rate: Any, sigma: Any, payout: Any = 0.0, drift: Any = None) -> Any:
    """Expected share of the debt's face that is paid, given default, in the Merton model.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    debt: Face value of the debt, in the same unit of money
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    drift: Expected return on the assets, for a real-world figure; omit it for a risk-neutral one
    """

def MERTON_SOLVE(t: Any, equity: Any, equity_vol: Any, debt: Any, rate: Any, drift: Any = None) -> Any:
    """Assets and their volatility from equity and its volatility, for one firm or a column of them,
    with the distance to default and the PD.

    t: Years until the debt is due
    equity: Market value of all the equity, in the debt's unit
    equity_vol: Volatility of the equity per year, as a decimal
    debt: Face value of the debt, in the same unit of money
    rate: Risk-free rate, continuously compounded, as a decimal
    drift: Expected return on the assets, for a real-world figure; omit it for a risk-neutral one

    Returns a row per firm under the header `assets`, `sigma`, `dd`, `pd`. A drift changes only `dd`
    and `pd`. If a firm's figures are implausible, as with a daily volatility, a last column
    `warning` names the likely cause.
    """

def MERTON_SPREAD(t: Any, assets: Any, debt: Any, rate: Any, sigma: Any, payout: Any = 0.0) -> Any:
    """Zero-coupon yield spread, in the Merton model.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    debt: Face value of the debt, in the same unit of money
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    """

def NSS_PD(t: Any, assets: Any, barrier: Any, rate: Any, sigma: Any, rate_kappa: Any, rate_theta: Any, rate_sigma: Any, rho: Any, barrier_sigma: Any, barrier_rho: Any, barrier_rate_rho: Any, payout: Any, barrier_payout: Any, options: Any = '', **more_options: Any) -> Any:
    """Probability of default by the bond's maturity t, in the Nielsen, Saá-Requejo and Santa-Clara
    model.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    barrier: Market value today of the liabilities, which is the default barrier
    rate: Risk-free short rate today, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    rate_kappa: Speed at which the short rate reverts, per year
    rate_theta: Risk-neutral level to which the short rate reverts, as a decimal
    rate_sigma: Volatility of the short rate per year, as a decimal (0.01 for 100 basis points)
    rho: Correlation of the assets with the short rate
    barrier_sigma: Volatility of the barrier per year, as a decimal
    barrier_rho: Correlation of the barrier with the assets
    barrier_rate_rho: Correlation of the barrier with the short rate
    payout: Share of the assets paid out each year, as a decimal
    barrier_payout: Share of the liabilities paid out each year, net of new borrowing, as a decimal
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: measure

    Under the forward measure each t has its own measure, so the PD can fall as t rises.
    """

def NSS_PRICE(t: Any, assets: Any, barrier: Any, rate: Any, sigma: Any, rate_kappa: Any, rate_theta: Any, rate_sigma: Any, rho: Any, barrier_sigma: Any, barrier_rho: Any, barrier_rate_rho: Any, payout: Any, barrier_payout: Any, lgd: Any = 1.0) -> Any:
    """Price of a zero-coupon bond, per unit of face, in the Nielsen, Saá-Requejo and Santa-Clara
    model.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    barrier: Market value today of the liabilities, which is the default barrier
    rate: Risk-free short rate today, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    rate_kappa: Speed at which the short rate reverts, per year
    rate_theta: Risk-neutral level to which the short rate reverts, as a decimal
    rate_sigma: Volatility of the short rate per year, as a decimal (0.01 for 100 basis points)
    rho: Correlation of the assets with the short rate
    barrier_sigma: Volatility of the barrier per year, as a decimal
    barrier_rho: Correlation of the barrier with the assets
    barrier_rate_rho: Correlation of the barrier with the short rate
    payout: Share of the assets paid out each year, as a decimal
    barrier_payout: Share of the liabilities paid out each year, net of new borrowing, as a decimal
    lgd: The writedown: share of the safe bond's value lost in default, as a decimal
    """

def NSS_SPREAD(t: Any, assets: Any, barrier: Any, rate: Any, sigma: Any, rate_kappa: Any, rate_theta: Any, rate_sigma: Any, rho: Any, barrier_sigma: Any, barrier_rho: Any, barrier_rate_rho: Any, payout: Any, barrier_payout: Any, lgd: Any = 1.0) -> Any:
    """Zero-coupon yield spread, in the Nielsen, Saá-Requejo and Santa-Clara model.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    barrier: Market value today of the liabilities, which is the default barrier
    rate: Risk-free short rate today, as a decimal
    sigma: Volatility of the assets per year, as a decimal
    rate_kappa: Speed at which the short rate reverts, per year
    rate_theta: Risk-neutral level to which the short rate reverts, as a decimal
    rate_sigma: Volatility of the short rate per year, as a decimal (0.01 for 100 basis points)
    rho: Correlation of the assets with the short rate
    barrier_sigma: Volatility of the barrier per year, as a decimal
    barrier_rho: Correlation of the barrier with the assets
    barrier_rate_rho: Correlation of the barrier with the short rate
    payout: Share of the assets paid out each year, as a decimal
    barrier_payout: Share of the liabilities paid out each year, net of new borrowing, as a decimal
    lgd: The writedown: share of the safe bond's value lost in default, as a decimal
    """

def POOL_LOSS(level: Any, pd: Any, rho: Any) -> Any:
    """The default rate at a confidence level, in Vasicek's pool of very many small loans.

    level: Confidence level
    pd: Default probability, as a decimal
    rho: Asset correlation between any two names

    The result is a share of the pool. Multiply by the exposure and the LGD for money.
    """

def POOL_SHORTFALL(level: Any, pd: Any, rho: Any) -> Any:
    """The mean default rate beyond that level, in Vasicek's pool of very many small loans.

    level: Confidence level
    pd: Default probability, as a decimal
    rho: Asset correlation between any two names

    The result is a share of the pool. Multiply by the exposure and the LGD for money.
    """

def PORTFOLIO_CONTRIBUTIONS(range: Any, options: Any = '', **more_options: Any) -> Any:
    """Each borrower's part of a book's expected shortfall, under one common factor and with no
    simulation.

    range: A row per loan: name, exposure, pd, and if wanted lgd and rho. Loans with one name
    default together
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: level, rho, lgd, copula, dof, unit, date_order, decimal_mark, map

    A row per borrower, in the book's order: `name`, `exposure`, `pd`, `expected_loss`,
    `es_contribution`, its `share` and a `note`. The contributions add up to the shortfall.
    """

def PORTFOLIO_LOSS(range: Any, options: Any = '', **more_options: Any) -> Any:
    """The distribution of a book's loss, under one common factor and with no simulation.

    range: A row per loan: name, exposure, pd, and if wanted lgd and rho. Loans with one name
    default together
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: rows, rho, lgd, copula, dof, unit, date_order, decimal_mark, map

    A row per possible `loss`, with its `probability`, the `cumulative` one, `up_to` and a `note`.
    If there are more than `rows`, each row is a range that ends at `up_to`, and `loss` is its mean.
    """

def PORTFOLIO_RISK(range: Any, options: Any = '', **more_options: Any) -> Any:
    """A book's expected loss, VaR and expected shortfall, under one common factor and with no
    simulation.

    range: A row per loan: name, exposure, pd, and if wanted lgd and rho. Loans with one name
    default together
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: level, rho, lgd, copula, dof, unit, date_order, decimal_mark, map

    Columns `name` and `value`. The rows are `expected_loss`, `std`, `var`, `es`, `economic_capital`
    (VaR less expected loss), the estimates `var_error` and `es_error`, `exposure`, `borrowers`,
    `status` and `note`. Losses are in the exposures' unit, over the horizon of the PDs.
    """

def RATE_CURVE(range: Any, trade_date: Any, options: Any = '', holidays: Any = None, **more_options: Any) -> Any:
    """The standard discount curve from overnight swaps, from deposits and swaps, or from Treasury par
    yields, to use as any function's rate.

    range: Tenors such as 3M and 10Y, or maturity dates, and the quoted rates
    trade_date: The day on which the discount factor is 1
    options: Settings, as text such as "name=value; name=value" or a two-column range
    holidays: Dates that are not business days, besides weekends
    Options may also be keywords: kind, currency, spot_days, frequency, day_count,
    deposit_day_count, unit, column, curves_in, date_order, decimal_mark, map

    A row for the trade date and one per quote: `date`, `discount`, `t` (Act/365F), the continuous
    `zero_rate`, the continuous `forward_rate` up to that date, and a `note` that states the
    conventions. If neither `kind` nor the header names the quotes, they are overnight swaps from
    2021 on, and deposits and swaps before. For a currency other than USD or EUR, state `spot_days`,
    `frequency`, `day_count` and `deposit_day_count`.
    """

def RATING_MAP(range: Any, ratings: Any, options: Any = '', **more_options: Any) -> Any:
    """The public rating nearest to each of your own default curves, by distance to default.

    range: Your own cumulative default curve, or a table of them
    ratings: An agency's cumulative default rates by rating
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: a, loss, max_t, min_t, unit, column, curves_in, date_order,
    decimal_mark, map

    A row per curve: `name`, the nearest `rating`, `x0`, the common drift `a`, `position` on the
    scale (1 is the best rating, 2.5 is midway from the second to the third), the `better` and
    `worse` neighbours, `rmse`, `status` and `diagnostics`.
    """

def RBC1_HAZARD(t: Any, y0: Any, mu: Any, sigma: Any, sigma0: Any) -> Any:
    """Instantaneous hazard rate, in the randomized Black-Cox I model.

    t: Horizon in years
    y0: Observed solvency ratio, ln(assets / debt)
    mu: Drift of the solvency ratio, per year
    sigma: Volatility of the solvency ratio, per root year
    sigma0: Standard deviation of the noise in the initial solvency ratio

    At t = 0 the limit is infinite, unless sigma0 is 0.
    """

def RBC1_PD(t: Any, y0: Any, mu: Any, sigma: Any, sigma0: Any) -> Any:
    """Cumulative default probability, in the randomized Black-Cox I model.

    t: Horizon in years
    y0: Observed solvency ratio, ln(assets / debt)
    mu: Drift of the solvency ratio, per year
    sigma: Volatility of the solvency ratio, per root year
    sigma0: Standard deviation of the noise in the initial solvency ratio
    """

def RBC1_SPREAD(t: Any, y0: Any, mu: Any, sigma: Any, sigma0: Any, lgd: Any = 1.0) -> Any:
    """Zero-coupon yield spread, in the randomized Black-Cox I model.

    t: Horizon in years
    y0: Observed solvency ratio, ln(assets / debt)
    mu: Drift of the solvency ratio, per year
    sigma: Volatility of the solvency ratio, per root year
    sigma0: Standard deviation of the noise in the initial solvency ratio
    lgd: Loss given default, as a decimal

    At t = 0 the limit is infinite, unless sigma0 is 0.
    """

def RBC2_DENSITY(x: Any, a: Any, v0: Any, sigma0: Any) -> Any:
    """Density of the initial solvency ratio in the randomized Black-Cox II model.

    x: Initial solvency ratio, ln(assets / debt)
    a: Location of the initial solvency ratio, whose density peaks near a + v0
    v0: Shift of the initial solvency ratio, between -a and a
    sigma0: Standard deviation of the noise in the initial solvency ratio

    The paper's Eq. 24. It is 0 at and below x = 0, and integrates to 1.
    """

def RBC2_HAZARD(t: Any, a: Any, v0: Any, mu: Any, sigma: Any, sigma0: Any) -> Any:
    """Instantaneous hazard rate, in the randomized Black-Cox II model.

    t: Horizon in years
    a: Location of the initial solvency ratio, whose density peaks near a + v0
    v0: Shift of the initial solvency ratio, between -a and a
    mu: Drift of the solvency ratio, per year
    sigma: Volatility of the solvency ratio, per root year
    sigma0: Standard deviation of the noise in the initial solvency ratio
    """

def RBC2_PD(t: Any, a: Any, v0: Any, mu: Any, sigma: Any, sigma0: Any) -> Any:
    """Cumulative default probability, in the randomized Black-Cox II model.

    t: Horizon in years
    a: Location of the initial solvency ratio, whose density peaks near a + v0
    v0: Shift of the initial solvency ratio, between -a and a
    mu: Drift of the solvency ratio, per year
    sigma: Volatility of the solvency ratio, per root year
    sigma0: Standard deviation of the noise in the initial solvency ratio
    """

def RBC2_SPREAD(t: Any, a: Any, v0: Any, mu: Any, sigma: Any, sigma0: Any, lgd: Any = 1.0) -> Any:
    """Zero-coupon yield spread, in the randomized Black-Cox II model.

    t: Horizon in years
    a: Location of the initial solvency ratio, whose density peaks near a + v0
    v0: Shift of the initial solvency ratio, between -a and a
    mu: Drift of the solvency ratio, per year
    sigma: Volatility of the solvency ratio, per root year
    sigma0: Standard deviation of the noise in the initial solvency ratio
    lgd: Loss given default, as a decimal
    """

def RISKY_BOND(t: Any, curve: Any, recovery: Any, rate: Any, coupon: Any = 0.0, convention: str | list[Any] | None = 'face', frequency: int | str | list[Any] | None = 2) -> Any:
    """Price, yield and spread of a zero or coupon bond on a default curve, with recovery of face, of
    treasury or of market value.

    t: Years to maturity
    curve: Times and cumulative PDs, or any table of ours that has them
    recovery: Recovery rate, as a decimal
    rate: One continuously compounded rate, or a range of times or dates with zero rates or discount
    factors, such as the result of RATE_CURVE
    coupon: Coupon rate a year, as a decimal of face
    convention: What the recovery is a fraction of: face, treasury or market
    frequency: Payments a year

    A row per bond: `t`, the full `price` per unit of face, the continuously compounded `yield`, the
    `spread` over the same payments free of default, `clean_price`, `riskless_price` and
    `riskless_yield`. Coupons count back from maturity.
    """

def RISKY_CLAIMS(t: Any, curve: Any, rate: Any) -> Any:
    """The three building blocks of a defaultable security: 1 on survival, 1 at default, and 1 a year
    until default.

    t: Years to maturity
    curve: Times and cumulative PDs, or any table of ours that has them
    rate: One continuously compounded rate, or a range of times or dates with zero rates or discount
    factors, such as the result of RATE_CURVE

    A row per horizon: `t`, `survival_claim`, `default_claim` and `survival_stream`, which are
    Slosár's Eqs. 3.5, 3.6 and 3.7.
    """

def RISK_PREMIUM(t: Any, curve: Any, historical: Any, basis: str | list[Any] | None = 'average') -> Any:
    """The ratio of the risk-neutral default intensity to the historical one.

    t: Horizon in years
    curve: Times and risk-neutral PDs, as from CDS_BOOTSTRAP
    historical: Times and historical cumulative default rates
    basis: Compare the average intensities up to t, or those at the instant t
    """

def RM1_PD(t: Any, y0: Any, mu: Any, sigma: Any, sigma0: Any) -> Any:
    """Cumulative default probability, in the randomized Merton I model.

    t: Horizon in years
    y0: Observed solvency ratio, ln(assets / debt)
    mu: Drift of the solvency ratio, per year
    sigma: Volatility of the solvency ratio, per root year
    sigma0: Standard deviation of the noise in the initial solvency ratio

    The firm can default only at t, so this PD may fall as t rises.
    """

def RM1_RECOVERY(t: Any, y0: Any, mu: Any, sigma: Any, sigma0: Any) -> Any:
    """Expected recovery of face value, given default, in the randomized Merton I model.

    t: Horizon in years
    y0: Observed solvency ratio, ln(assets / debt)
    mu: Drift of the solvency ratio, per year
    sigma: Volatility of the solvency ratio, per root year
    sigma0: Standard deviation of the noise in the initial solvency ratio
    """

def RM1_SPREAD(t: Any, y0: Any, mu: Any, sigma: Any, sigma0: Any) -> Any:
    """Zero-coupon yield spread, in the randomized Merton I model.

    t: Horizon in years
    y0: Observed solvency ratio, ln(assets / debt)
    mu: Drift of the solvency ratio, per year
    sigma: Volatility of the solvency ratio, per root year
    sigma0: Standard deviation of the noise in the initial solvency ratio

    At t = 0 the limit is infinite, unless sigma0 is 0.
    """

def RM2_PD(t: Any, y0: Any, mu: Any, sigma: Any, sigma0: Any) -> Any:
    """Cumulative default probability, in the randomized Merton II model.

    t: Horizon in years
    y0: Observed solvency ratio, ln(assets / debt)
    mu: Drift of the solvency ratio, per year
    sigma: Volatility of the solvency ratio, per root year
    sigma0: Standard deviation of the noise in the initial solvency ratio

    The firm can default only at t, so this PD may fall as t rises.
    """

def RM2_RECOVERY(t: Any, y0: Any, mu: Any, sigma: Any, sigma0: Any) -> Any:
    """Expected recovery of face value, given default, in the randomized Merton II model.

    t: Horizon in years
    y0: Observed solvency ratio, ln(assets / debt)
    mu: Drift of the solvency ratio, per year
    sigma: Volatility of the solvency ratio, per root year
    sigma0: Standard deviation of the noise in the initial solvency ratio
    """

def RM2_SPREAD(t: Any, y0: Any, mu: Any, sigma: Any, sigma0: Any) -> Any:
    """Zero-coupon yield spread, in the randomized Merton II model.

    t: Horizon in years
    y0: Observed solvency ratio, ln(assets / debt)
    mu: Drift of the solvency ratio, per year
    sigma: Volatility of the solvency ratio, per root year
    sigma0: Standard deviation of the noise in the initial solvency ratio

    At t = 0 it is the short spread of the paper's Eq. 18.
    """

def SOLVENCY_MERTON_PD(t: Any, y0: Any, mu: Any, sigma: Any) -> Any:
    """Cumulative default probability, in the solvency-ratio Merton model.

    t: Horizon in years
    y0: Observed solvency ratio, ln(assets / debt)
    mu: Drift of the solvency ratio, per year
    sigma: Volatility of the solvency ratio, per root year

    The firm can default only at t, so this PD may fall as t rises.
    """

def SOLVENCY_MERTON_RECOVERY(t: Any, y0: Any, mu: Any, sigma: Any) -> Any:
    """Expected recovery of face value, given default, in the solvency-ratio Merton model.

    t: Horizon in years
    y0: Observed solvency ratio, ln(assets / debt)
    mu: Drift of the solvency ratio, per year
    sigma: Volatility of the solvency ratio, per root year
    """

def SOLVENCY_MERTON_SPREAD(t: Any, y0: Any, mu: Any, sigma: Any) -> Any:
    """Zero-coupon yield spread, in the solvency-ratio Merton model.

    t: Horizon in years
    y0: Observed solvency ratio, ln(assets / debt)
    mu: Drift of the solvency ratio, per year
    sigma: Volatility of the solvency ratio, per root year

    Merton's own model has y0 = ln(assets / debt) and mu = rate - sigma^2 / 2.
    """

def TRANCHE_SPREAD(t: float | str | list[Any], curves: Any, recovery: float | str | list[Any], rate: Any, rho: float | str | list[Any], attachment: Any, detachment: Any, options: Any = '', **more_options: Any) -> Any:
    """The par spread of a swap on a tranche of a pool, under one common factor.

    t: Years to maturity
    curves: A table of cumulative PDs with a curve per name, the result of CREDIT_FIT_TABLE, one
    default curve for all names, or one row or column of flat hazards
    recovery: Recovery rate, as a decimal
    rate: One continuously compounded rate, or a range of times or dates with zero rates or discount
    factors, such as the result of RATE_CURVE
    rho: Asset correlation between any two names
    attachment: The pool's loss at which the tranche starts to lose
    detachment: The pool's loss at which it is wiped out
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: names, frequency, copula, dof

    The names are of equal size. Premiums are paid in arrears, and a default falls in the middle of
    its period and pays the premium accrued. Use risk-neutral curves.
    """

def TRANCHE_UPFRONT(t: float | str | list[Any], curves: Any, recovery: float | str | list[Any], rate: Any, rho: float | str | list[Any], attachment: Any, detachment: Any, coupon: Any, options: Any = '', **more_options: Any) -> Any:
    """What the buyer of protection on a tranche pays today, per unit of its notional, under one common
    factor.

    t: Years to maturity
    curves: A table of cumulative PDs with a curve per name, the result of CREDIT_FIT_TABLE, one
    default curve for all names, or one row or column of flat hazards
    recovery: Recovery rate, as a decimal
    rate: One continuously compounded rate, or a range of times or dates with zero rates or discount
    factors, such as the result of RATE_CURVE
    rho: Asset correlation between any two names
    attachment: The pool's loss at which the tranche starts to lose
    detachment: The pool's loss at which it is wiped out
    coupon: The running coupon: a rate, as a decimal (0.05 for 500 bp)
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: names, frequency, copula, dof

    The names are of equal size. Premiums are paid in arrears, and a default falls in the middle of
    its period and pays the premium accrued. Use risk-neutral curves.
    """

def TRANSITION_ESTIMATE(range: Any, options: Any = '', **more_options: Any) -> Any:
    """The one-year transition matrix of a set of rating histories.

    range: A row per rating action: name, date (or t in years) and rating
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: method, start, end, withdrawn, default, unit, column, curves_in,
    date_order, decimal_mark, map

    A column `from`, then a column per state, from the best rating to default, in decimals. A firm
    keeps its rating until its next row. The duration method stops observing a firm when its rating
    is withdrawn.
    """

def TRANSITION_GENERATOR(matrix: Any, options: Any = '', **more_options: Any) -> Any:
    """The yearly transition rates behind a matrix, with their repair and its error.

    matrix: One-year transitions with their ratings, in percent or decimals
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: withdrawn, repair, period, default, decimal_mark

    A column `from`, then a column per state, from the best rating to default, in decimals. Then
    `max_error` and `mean_error`, the absolute errors in that row of the matrix that the rates
    rebuild, and `diagnostics`, which names the repair and the rule for withdrawals. The other
    functions take this table as their matrix.
    """

def TRANSITION_MATRIX(t: float | str | list[Any], matrix: Any, options: Any = '', **more_options: Any) -> Any:
    """The rating transition matrix over any horizon.

    t: Horizon in years
    matrix: One-year transitions with their ratings, in percent or decimals
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: withdrawn, repair, period, default, decimal_mark

    A column `from`, then a column per state, from the best rating to default, in decimals. Whole
    years are powers of the matrix, and the rest of a year comes from its generator.
    """

def TRANSITION_PD(t: Any, matrix: Any, options: Any = '', **more_options: Any) -> Any:
    """Each rating's cumulative default probability, from a transition matrix.

    t: Horizons in years
    matrix: One-year transitions with their ratings, in percent or decimals
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: withdrawn, repair, period, default, decimal_mark

    A row per `rating` and a column per horizon, as `CREDIT_FIT_TABLE` takes it.
    """

def TRANSITION_SHIFT(matrix: Any, z: float | str | list[Any], rho: float | str | list[Any], options: Any = '', **more_options: Any) -> Any:
    """The point-in-time transition matrix of a good or a bad year.

    matrix: One-year transitions with their ratings, in percent or decimals
    z: The year's common factor; below 0 is bad
    rho: The asset correlation, such as 0.12
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: withdrawn, repair, period, default, decimal_mark

    A column `from`, then a column per state, from the best rating to default, in decimals. The
    average over a standard normal z is the matrix itself. A z of 0 is the median year, which has
    fewer defaults than the average one.
    """

def TREASURY_BOOTSTRAP(range: Any, trade_date: Any = None, options: Any = '', **more_options: Any) -> Any:
    """A zero curve from par yields, or from the prices of bonds free of default, to use as any
    function's rate.

    range: A bond to a row: maturity, coupon rate, and a clean price or a yield; or tenors and par
    yields
    trade_date: The day the prices settle, if maturities are dates
    options: Settings, as text such as "name=value; name=value" or a two-column range
    Options may also be keywords: frequency, issuer, unit, date_order, decimal_mark, map

    The range's columns are `maturity`, `coupon` (the rate a year) and `price` (clean, per 100 or
    per 1), or `bid` and `ask`, or `yield` (compounded with the coupons), or `dirty price`;
    `frequency`, `day count`, `name` and `issuer` are optional. A range with no coupons holds par
    yields. A row per quote: `t`, the continuous `zero_rate`, `discount` and a `note`. If maturities
    repeat, the curve is a best fit, as in `BOND_FIT`, with a row per knot.
    """

def TREASURY_PAR_YIELD(t: Any, rate: Any, frequency: int | str | list[Any] | None = 2) -> Any:
    """The coupon at which a bond free of default would be worth its face.

    t: Years to maturity
    rate: One continuously compounded rate, or a range of times or dates with zero rates or discount
    factors, such as the result of RATE_CURVE
    frequency: Payments a year
    """

def VASICEK_HAZARD(t: Any, lambda0: Any, kappa: Any, theta: Any, sigma: Any) -> Any:
    """Instantaneous hazard rate, in the Vasicek model.

    t: Horizon in years
    lambda0: Default intensity today, per year, as a decimal
    kappa: Speed at which the intensity reverts, per year
    theta: Level to which the intensity reverts, as a decimal
    sigma: Volatility of the intensity per year, as a decimal (0.01 for 100 basis points)
    """

def VASICEK_NEGATIVE(t: Any, lambda0: Any, kappa: Any, theta: Any, sigma: Any) -> Any:
    """Probability that the intensity is below zero at time t, in the Vasicek model.

    t: Horizon in years
    lambda0: Default intensity today, per year, as a decimal
    kappa: Speed at which the intensity reverts, per year
    theta: Level to which the intensity reverts, as a decimal
    sigma: Volatility of the intensity per year, as a decimal (0.01 for 100 basis points)
    """

def VASICEK_PD(t: Any, lambda0: Any, kappa: Any, theta: Any, sigma: Any) -> Any:
    """Cumulative default probability, in the Vasicek model.

    t: Horizon in years
    lambda0: Default intensity today, per year, as a decimal
    kappa: Speed at which the intensity reverts, per year
    theta: Level to which the intensity reverts, as a decimal
    sigma: Volatility of the intensity per year, as a decimal (0.01 for 100 basis points)

    The intensity is normal, so it can be negative. From the time at which the hazard itself turns
    negative, every `VASICEK_` curve gives `#NUM!`, and `CREDIT_WHY` names that time.
    """

def VASICEK_SPREAD(t: Any, lambda0: Any, kappa: Any, theta: Any, sigma: Any, lgd: Any = 1.0) -> Any:
    """Zero-coupon yield spread, in the Vasicek model.

    t: Horizon in years
    lambda0: Default intensity today, per year, as a decimal
    kappa: Speed at which the intensity reverts, per year
    theta: Level to which the intensity reverts, as a decimal
    sigma: Volatility of the intensity per year, as a decimal (0.01 for 100 basis points)
    lgd: Loss given default, as a decimal
    """

def ZHOU_HAZARD(t: Any, assets: Any, barrier: Any, rate: Any, sigma: Any, payout: Any, jump_rate: Any, jump_mean: Any, jump_vol: Any, writedown: Any = 0.4, writedown_slope: Any = 1.0) -> Any:
    """Instantaneous hazard rate, in the Zhou model.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    barrier: Value of the assets at or below which the firm defaults
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets between jumps, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    jump_rate: Expected jumps a year
    jump_mean: Mean of the logarithm of the factor by which assets jump
    jump_vol: Standard deviation of that logarithm
    writedown: Share of face lost in a default at the barrier; no part of the PD
    writedown_slope: Further loss per unit that assets / barrier jumps below 1; no part of the PD
    """

def ZHOU_PD(t: Any, assets: Any, barrier: Any, rate: Any, sigma: Any, payout: Any, jump_rate: Any, jump_mean: Any, jump_vol: Any, writedown: Any = 0.4, writedown_slope: Any = 1.0) -> Any:
    """Cumulative default probability, in the Zhou model.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    barrier: Value of the assets at or below which the firm defaults
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets between jumps, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    jump_rate: Expected jumps a year
    jump_mean: Mean of the logarithm of the factor by which assets jump
    jump_vol: Standard deviation of that logarithm
    writedown: Share of face lost in a default at the barrier; no part of the PD
    writedown_slope: Further loss per unit that assets / barrier jumps below 1; no part of the PD
    """

def ZHOU_PRICE(t: Any, assets: Any, barrier: Any, rate: Any, sigma: Any, payout: Any, jump_rate: Any, jump_mean: Any, jump_vol: Any, writedown: Any = 0.4, writedown_slope: Any = 1.0) -> Any:
    """Price of a zero-coupon bond, per unit of face, in the Zhou model.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    barrier: Value of the assets at or below which the firm defaults
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets between jumps, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    jump_rate: Expected jumps a year
    jump_mean: Mean of the logarithm of the factor by which assets jump
    jump_vol: Standard deviation of that logarithm
    writedown: Share of face lost in a default at the barrier; no part of the PD
    writedown_slope: Further loss per unit that assets / barrier jumps below 1; no part of the PD
    """

def ZHOU_RECOVERY(t: Any, assets: Any, barrier: Any, rate: Any, sigma: Any, payout: Any, jump_rate: Any, jump_mean: Any, jump_vol: Any, writedown: Any = 0.4, writedown_slope: Any = 1.0) -> Any:
    """Mean recovery, as a share of face, of the defaults up to t, in the Zhou model.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    barrier: Value of the assets at or below which the firm defaults
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets between jumps, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    jump_rate: Expected jumps a year
    jump_mean: Mean of the logarithm of the factor by which assets jump
    jump_vol: Standard deviation of that logarithm
    writedown: Share of face lost in a default at the barrier; no part of the PD
    writedown_slope: Further loss per unit that assets / barrier jumps below 1; no part of the PD
    """

def ZHOU_SPREAD(t: Any, assets: Any, barrier: Any, rate: Any, sigma: Any, payout: Any, jump_rate: Any, jump_mean: Any, jump_vol: Any, writedown: Any = 0.4, writedown_slope: Any = 1.0) -> Any:
    """Zero-coupon yield spread, in the Zhou model.

    t: Horizon in years
    assets: Market value of the firm's assets, in any unit of money
    barrier: Value of the assets at or below which the firm defaults
    rate: Risk-free rate, continuously compounded, as a decimal
    sigma: Volatility of the assets between jumps, as a decimal
    payout: Share of the assets paid out each year, as a decimal
    jump_rate: Expected jumps a year
    jump_mean: Mean of the logarithm of the factor by which assets jump
    jump_vol: Standard deviation of that logarithm
    writedown: Share of face lost in a default at the barrier; no part of the PD
    writedown_slope: Further loss per unit that assets / barrier jumps below 1; no part of the PD

    A default with assets at X times the barrier costs the bond `min(1, writedown +
    writedown_slope*(1 - X))` of its face, at maturity.
    """
