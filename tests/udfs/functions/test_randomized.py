from math import exp, log, pi, sqrt

import mpmath as mp
import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

import xlcredit_udfs as udfs
from tests.engine.structural import randomized_oracle as oracle

RM = (0.4926, -0.1432, 0.2825, 0.2045)
RBC = (0.4615, 0.2402, -0.0417, 0.203, 0.2162)
TIMES = [1 / 365, 0.25, 1, 5, 50]

# From the oracle, which takes about a second for each: PD, hazard or recovery, and spread.
HARD_CASES = [
    ("RBC2", (1 / 365, 0.46, 0.24, -0.04, 0.2, 0.22),
     (1.283175935792e-05, 0.004846169500664, 0.004683622215263)),
    ("RBC2", (1e-09, 0.46, -0.4, 0.04, 0.2, 0.22),
     (1.290655216554e-09, 1.290614993163, 1.290655217386)),
    ("RBC2", (50.0, 0.46, 0.24, -0.3, 0.1, 0.22),
     (1, 4.45086984922, 3.835793435172)),
    ("RBC2", (50.0, 0.6, -0.59, 0.1, 0.1, 0.4),
     (0.03408494048645, 2.182159448518e-15, 0.000693587574918)),
    ("RBC2", (2.24, 1.457, 1.41, -0.21, 0.0265, 0.2),
     (3.661166402895e-32, 4.891332228822e-31, 1.634449287007e-32)),
    ("RBC2", (5.0, 3.0, -2.99, 0.02, 0.3, 0.05),
     (0.9383383772638, 0.08217908474105, 0.5572187078767)),
    ("RBC2", (8.0, 0.5, 0.3, -0.1, 0.01, 1.5),
     (0.1057121144261, 0.02854747946065, 0.01396594199853)),
    ("RBC2", (0.5, 0.0001, 0.0, 0.1, 0.4, 0.3),
     (0.2357717960687, 0.3605742906966, 0.5377776763425)),
    ("RBC2", (20.0, 0.9, -0.85, 0.01, 1.2, 0.1),
     (0.983861113544, 0.02384423281013, 0.2063261805667)),
    ("RBC1", (1 / 365, 0.35, 0.01, 0.12, 0.2),
     (0.002324724374664, 0.4387383336619, 0.8495122206685)),
    ("RBC1", (50.0, 0.35, -0.2, 0.08, 0.2),
     (1, 3.089020243016, 2.687833824517)),
    ("RBC1", (3.0, -0.5, 0.1, 0.2, 0.1),
     (0.9040177443899, 0.04657771822187, 0.781197313998)),
    ("RBC1", (10.0, 2.5, 0.2, 0.15, 0.003),
     (8.487551337441e-21, 6.02904983666e-21, 8.487551337441e-22)),
    ("RM2", (1 / 365, 0.49, -0.14, 0.28, 0.2),
     (0.0006777417166615, 0.9909662152725, 0.002234745901953)),
    ("RM2", (1e-09, 0.35, 0.01, 0.12, 0.2),
     (6.80332297196e-07, 0.999997622018, 0.001617817924458)),
    ("RM2", (50.0, 0.49, -0.4, 0.1, 0.2),
     (1, 4.421157637302e-09, 0.3847372853251)),
    ("RM2", (50.0, -0.3, 0.2, 0.05, 0.4),
     (1.091008051224e-177, 0.9876991001456, 2.684076155696e-181)),
    ("RM2", (1.0, 3.0, 0.05, 0.15, 0.1),
     (1.647501560318e-64, 0.9895278997122, 1.725280156399e-66)),
    ("RM2", (30.0, 1.0, -0.5, 1.5, 2.5),
     (0.933195621851, 0.01967166264552, 0.08210670912719)),
    ("RM2", (4.0, 0.4, -0.1, 0.005, 0.3),
     (0.4498171512976, 0.8465742960648, 0.0178776290992)),
]  # fmt: skip


def close(expected, rel=1e-10):
    return pytest.approx(expected, rel=rel, abs=0)


def measures(prefix, *arguments):
    middle = "RECOVERY" if hasattr(udfs, f"{prefix}_RECOVERY") else "HAZARD"
    return [getattr(udfs, f"{prefix}_{name}")(*arguments) for name in ("PD", middle, "SPREAD")]


def density_at_zero(y0, sigma0):
    return float(oracle.cut_density(y0, sigma0)(0))


@pytest.mark.parametrize(("prefix", "arguments", "expected"), HARD_CASES)
def test_tails_thin_layers_and_near_certain_default(prefix, arguments, expected):
    assert measures(prefix, *arguments) == close(expected, 2e-10)


def test_the_oracle_on_the_ford_parameters():
    assert measures("RBC2", 2, *RBC) == close(oracle.rbc2(2, *RBC))
    assert measures("RM2", 2, *RM) == close(oracle.rm2(2, *RM))


@pytest.mark.parametrize("t", [1e-3, 2, 50])
@pytest.mark.parametrize("y0", [-0.4, 0.5])
def test_rm1_against_its_defining_integrals(t, y0):
    mean, deviation = y0 - 0.3 * t, sqrt(0.2**2 + 0.15**2 * t)
    with mp.workdps(30):
        pd = mp.ncdf(-mean / deviation)
        edges = sorted({-40, min(mean, 0), 0})
        back = mp.quad(lambda x: mp.exp(x) * mp.npdf(x, mean, deviation), edges)
        expected = [float(value) for value in (pd, back / pd, -mp.log(1 - pd + back) / t)]
    assert measures("RM1", t, y0, -0.3, 0.15, 0.2) == close(expected)


@pytest.mark.parametrize("t", TIMES[1:])
@pytest.mark.parametrize("mu", [-0.1, 0, 0.05])
def test_no_noise_gives_merton_and_black_cox(t, mu):
    merton, first_passage = (measures(name, t, 0.5, mu, 0.25) for name in ("SOLVENCY_MERTON", "BC"))
    for sigma0 in (0, 1e-8):
        assert measures("RM1", t, 0.5, mu, 0.25, sigma0) == close(merton)
        assert measures("RM2", t, 0.5, mu, 0.25, sigma0) == close(merton)
        assert measures("RBC1", t, 0.5, mu, 0.25, sigma0) == close(first_passage)
    for sigma0 in (1e-8, 1e-30):
        assert measures("RBC2", t, 0.3, 0.2, mu, 0.25, sigma0) == close(first_passage)


def test_the_solvency_ratio_model_is_mertons_with_a_tied_drift():
    expected = measures("MERTON", 3, 100, 80, 0.02, 0.3)
    assert measures("SOLVENCY_MERTON", 3, log(100 / 80), 0.02 - 0.3**2 / 2, 0.3) == close(expected)


@pytest.mark.parametrize("t", [1e-7, *TIMES])
@pytest.mark.parametrize(("a", "mu", "epsilon"), [(0.5, 0.06, 2), (0.5, -0.1, 0.5), (0.2, -0.3, 3)])
def test_example_6_1_and_the_delayed_black_cox_twin(t, a, mu, epsilon):
    with mp.workdps(120):
        given = [mp.mpf(value) for value in (a, mu, 0.2)]
        now, later = (oracle.no_passage(mp.mpf(epsilon) + s, *given) for s in (0, t))
        rate = oracle.passage_density(mp.mpf(epsilon) + t, *given) / later
        expected = [float(value) for value in (1 - later / now, rate, -mp.log(later / now) / t)]
    assert measures("DELAYED_BC", t, a, mu, 0.2, epsilon) == close(expected)
    if a > abs(mu * epsilon):
        assert measures("RBC2", t, a, mu * epsilon, mu, 0.2, 0.2 * sqrt(epsilon)) == close(expected)


def test_the_delayed_merton_model_is_rm2():
    a, mu, sigma, epsilon = 0.4, -0.05, 0.2, 2
    twin = (a + mu * epsilon, mu, sigma, sigma * sqrt(epsilon))
    assert measures("DELAYED_MERTON", 3, a, mu, sigma, epsilon) == close(oracle.rm2(3, *twin))
    short = sigma**2 / 4 * density_at_zero(twin[0], twin[3])
    assert udfs.DELAYED_MERTON_SPREAD(0, a, mu, sigma, epsilon) == close(short)


def test_equations_16_17_18_and_23():
    y0, _, sigma, sigma0 = RM
    t, at_zero = 1e-16, density_at_zero(y0, sigma0)
    assert udfs.RM2_PD(t, *RM) / sqrt(t) == close(sigma * at_zero / sqrt(2 * pi), 1e-6)
    assert (1 - udfs.RM2_RECOVERY(t, *RM)) / sqrt(t) == close(sigma * sqrt(2 * pi) / 4, 1e-6)
    assert udfs.RM2_SPREAD([0, t], *RM) == close([sigma**2 * at_zero / 4] * 2, 1e-6)
    assert udfs.RBC1_PD(t, *RM) / sqrt(t) == close(2 * sigma * at_zero / sqrt(2 * pi), 1e-6)
    assert [udfs.RM2_PD(0, *RM), udfs.RM2_RECOVERY(0, *RM), udfs.RBC1_PD(0, *RM)] == [0, 1, 0]


def test_the_rbc2_intensity_is_half_the_variance_times_the_densitys_slope():
    a, v0, _, sigma, sigma0 = RBC
    with mp.workdps(30):
        intensity = float(sigma**2 / 2 * mp.diff(oracle.survivors_density(a, v0, sigma0), 0))
    assert udfs.RBC2_HAZARD(0, *RBC) == close(intensity)
    assert udfs.RBC2_SPREAD([0, 1e-24], *RBC, 0.6) == close([0.6 * intensity] * 2)
    assert udfs.RBC2_PD(0, *RBC) == 0


def test_equation_27():
    a, mu, sigma, epsilon = 0.5, 0.03, 0.2, 1.5
    top = a * exp(-((a + mu * epsilon) ** 2) / (2 * sigma**2 * epsilon))
    rate = top / sqrt(2 * pi * sigma**2 * epsilon**3) / oracle.no_passage(epsilon, a, mu, sigma)
    assert measures("DELAYED_BC", 0, a, mu, sigma, epsilon) == close([0, float(rate), float(rate)])


def test_the_short_spread_peaks_at_the_published_noise():
    found = minimize_scalar(lambda s: -udfs.RM2_SPREAD(0, 0.35, 0.01, 0.12, s), bounds=(0.1, 1))
    assert found.x == pytest.approx(0.4167, abs=5e-5)


def test_the_density_is_equation_24():
    assert udfs.RBC2_DENSITY(0.3, 0.4, 0.1, 0.3) == close(
        float(oracle.survivors_density(0.4, 0.1, 0.3)(0.3))
    )
    assert udfs.RBC2_DENSITY([-1, 0], 0.4, 0.1, 0.3) == [0, 0]
    assert quad(udfs.RBC2_DENSITY, 0, 5, (0.4, -0.3, 0.3))[0] == close(1)


def test_a_large_range_gives_what_single_cells_give():
    times, noises = np.linspace(0, 50, 900), np.linspace(0.01, 2, 20)
    grid = udfs.RBC2_SPREAD(times[:, None].tolist(), *RBC[:4], [noises.tolist()])
    for row, column in ((0, 3), (1, 0), (450, 7), (899, 19)):
        assert grid[row][column] == close(udfs.RBC2_SPREAD(times[row], *RBC[:4], noises[column]))


@pytest.mark.parametrize(
    ("name", "arguments", "reason"),
    [
        ("RM1_SPREAD", (0, *RM), "limit is infinite"),
        ("RBC1_SPREAD", (0, *RM), "limit is infinite"),
        ("RBC1_SPREAD", (0, 50, 0, 0.2, 0.01), "limit is infinite"),
        ("RBC1_HAZARD", (0, *RM), "limit is infinite"),
        ("SOLVENCY_MERTON_SPREAD", (0, -0.1, 0, 0.2), "limit is infinite"),
        ("RBC2_SPREAD", (1, 0.2, -0.2, 0, 0.2, 0.2), r"a > \|v0\|"),
        ("RBC2_DENSITY", (1, 0.2, 0.3, 0.2), r"a > \|v0\|"),
        ("RBC2_PD", (1, *RBC[:4], 0), "sigma0 is 0"),
        ("RM2_RECOVERY", (1, -0.1, 0, 0.2, 0), "Raise y0 or sigma0"),
        ("RBC1_SPREAD", (1, -3, 0, 0.2, 1e-9), "cannot be solvent"),
        ("DELAYED_MERTON_PD", (1, -3, 0, 0.2, 1e-9), "cannot be solvent"),
        ("DELAYED_BC_PD", (1, 0.5, 0, 0.2, 0), "epsilon is 0"),
    ],
)
def test_inputs_with_no_answer_say_why(name, arguments, reason):
    with pytest.raises(udfs.CreditError, match=reason) as caught:
        getattr(udfs, name)(*arguments)
    assert caught.value.code == "#NUM!"
