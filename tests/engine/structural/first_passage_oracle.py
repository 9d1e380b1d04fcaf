"""Katz and Shokhirev's formulas as printed, in enough digits to make cancellation harmless."""

import mpmath as mp

DIGITS = 400


def _normal(z):
    return mp.erfc(-z / mp.sqrt(2)) / 2


def _survival_and_pd(t, x0, a, k, sigma):
    """Eq. 38, or Eq. 14 when k is None."""
    root = sigma * mp.sqrt(t)
    image = mp.exp(-2 * a * x0 / sigma**2) * _normal((a * t - x0) / root)
    if k is not None:
        k += mp.mpf(10) ** -60 * (k + a == 0)
        leak = mp.exp((x0 + (k + a) * t) * 2 * k / sigma**2)
        image = (k * image - (2 * k + a) * leak * _normal(-(x0 + (a + 2 * k) * t) / root)) / (k + a)
    return _normal((x0 + a * t) / root) - image, _normal(-(x0 + a * t) / root) + image


def measures(t, x0, a, k, sigma, delta=0):
    """PD, log survival and hazard by Eqs. 32-33; the hazard by a difference, not by Eq. 41."""
    with mp.workdps(DIGITS):
        t, x0, a, sigma, delta = map(mp.mpf, (t, x0, a, sigma, delta))
        k = None if k is None else mp.mpf(k)
        tau = (delta / sigma) ** 2

        def log_survival(time):
            if time == 0:
                return 0
            survival, pd = _survival_and_pd(time, x0 - a * tau, a, k, sigma)
            return mp.log(survival) if pd > 0.5 else mp.log1p(-pd)

        step = mp.mpf(10) ** -40
        now = log_survival(t + tau)
        hazard = (now - log_survival(t + tau + step)) / step
        now -= log_survival(tau)
        return float(-mp.expm1(now)), float(now), float(hazard)


def density(t, x, x0, a, k, sigma):
    """Eq. 17."""
    with mp.workdps(DIGITS):
        t, x, x0, a, k, sigma = map(mp.mpf, (t, x, x0, a, k, sigma))
        d = sigma**2 / 2
        direct = mp.exp(-((x - x0 - a * t) ** 2) / (4 * d * t))
        image = mp.exp(-((x + x0 - a * t) ** 2) / (4 * d * t) - a * x0 / d)
        leak = mp.exp(((a + k) * (x + k * t) + k * x0) / d)
        leak *= (a + 2 * k) / d * _normal(-((a + 2 * k) * t + x + x0) / mp.sqrt(2 * d * t))
        return float((direct + image) / (2 * mp.sqrt(mp.pi * d * t)) - leak)
