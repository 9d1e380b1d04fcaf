"""Yi, Tchernitser and Hurd's defining integrals, as printed, by mpmath at 40 digits."""

import mpmath as mp

DIGITS = 40


def cut_density(y0, sigma0):
    """Eq. 9."""
    mass = mp.ncdf(y0 / sigma0)
    return lambda x: mp.npdf(x, y0, sigma0) / mass


def survivors_density(a, v0, sigma0):
    """Eq. 24."""
    image = mp.exp(-2 * a * v0 / sigma0**2)
    mass = mp.ncdf((a + v0) / sigma0) - image * mp.ncdf((v0 - a) / sigma0)
    return lambda x: (mp.npdf(x, a + v0, sigma0) - image * mp.npdf(x, v0 - a, sigma0)) / mass


def black_cox_terms(t, x, mu, sigma):
    s = sigma * mp.sqrt(t)
    return (x + mu * t) / s, mp.exp(-2 * x * mu / sigma**2) * mp.ncdf(-(x - mu * t) / s)


def first_passage(t, x, mu, sigma):
    """Eq. 5."""
    distance, reflected = black_cox_terms(t, x, mu, sigma)
    return mp.ncdf(-distance) + reflected


def no_passage(t, x, mu, sigma):
    distance, reflected = black_cox_terms(t, x, mu, sigma)
    return mp.ncdf(distance) - reflected


def passage_density(t, x, mu, sigma):
    return x / t * mp.npdf(x, -mu * t, sigma * mp.sqrt(t))


def ends_below(t, x, mu, sigma):
    return mp.ncdf(-(x + mu * t) / (sigma * mp.sqrt(t)))


def ends_above(t, x, mu, sigma):
    return mp.ncdf((x + mu * t) / (sigma * mp.sqrt(t)))


def recovered(t, x, mu, sigma):
    return mp.exp(x + mu * t + sigma**2 * t / 2) * ends_below(t, x, mu + sigma**2, sigma)


def average(given, density, t, mu, sigma):
    """The mean of `given` over the start. The integrand has one hump, found on a log grid."""

    def integrand(x):
        return density(x) * given(t, x, mu, sigma)

    points = [mp.mpf(2) ** (n / 2) for n in range(-50, 17)]
    for _ in range(2):
        heights = [integrand(x) for x in points]
        top = max(heights)
        kept = [i for i, height in enumerate(heights) if height > top * 1e-20]
        low = points[kept[0] - 1] if kept[0] else 0
        points = mp.linspace(low, points[min(kept[-1] + 1, len(points) - 1)], 25)
    if low == 0:
        points[1:1] = [points[1] / 8**n for n in range(5, 0, -1)]
    return top * mp.quad(lambda x: integrand(x) / top, points, method="gauss-legendre", maxdegree=4)


def _black_cox(density, t, mu, sigma):
    pd, rate = (average(given, density, t, mu, sigma) for given in (first_passage, passage_density))
    survival = 1 - pd if pd < 0.5 else average(no_passage, density, t, mu, sigma)
    spread = -(mp.log1p(-pd) if pd < 0.5 else mp.log(survival)) / t
    return float(pd), float(rate / survival), float(spread)


@mp.workdps(DIGITS)
def rbc1(*values):
    """PD, hazard and spread."""
    t, y0, mu, sigma, sigma0 = map(mp.mpf, values)
    return _black_cox(cut_density(y0, sigma0), t, mu, sigma)


@mp.workdps(DIGITS)
def rbc2(*values):
    """PD, hazard and spread."""
    t, a, v0, mu, sigma, sigma0 = map(mp.mpf, values)
    return _black_cox(survivors_density(a, v0, sigma0), t, mu, sigma)


@mp.workdps(DIGITS)
def rm2(*values):
    """PD, recovery and spread."""
    t, y0, mu, sigma, sigma0 = map(mp.mpf, values)
    pd, survival, back = (
        average(given, cut_density(y0, sigma0), t, mu, sigma)
        for given in (ends_below, ends_above, recovered)
    )
    spread = -(mp.log1p(back - pd) if pd < 0.5 else mp.log(survival + back)) / t
    return float(pd), float(back / pd), float(spread)
