"""Published figures that the examples and templates use. Default rates are in percent."""

from xlcredit_udfs.cells import Grid

SP_SOURCE = (
    "Standard & Poor's, global corporate cumulative default rates 1981-2008, "
    "as printed in Katz and Shokhirev (2010), Table 1"
)
MOODYS_SOURCE = (
    "Moody's, Corporate Default and Recovery Rates, 1920-2008 (February 2009), Exhibit 40: "
    "average cumulative default rates, 1983-2008"
)

# fmt: off
# Years 1 to 20.
SP_OBSERVED: dict[str, tuple[float, ...]] = {
    "BB": (
        0.99, 2.88, 5.07, 7.18, 9.07, 10.90, 12.41, 13.74, 15.00, 16.02, 16.89, 17.64, 18.28,
        18.77, 19.33, 19.87, 20.40, 20.98, 21.81, 22.96,
    ),
    "B": (
        4.51, 9.87, 14.43, 17.97, 20.58, 22.67, 24.46, 25.93, 27.17, 28.41, 29.54, 30.50, 31.45,
        32.32, 33.15, 33.78, 34.28, 34.79, 35.25, 35.57,
    ),
}

# The model columns of Katz and Shokhirev's Table 1, by rating and model.
KATZ_SHOKHIREV_TABLE_1: dict[tuple[str, str], tuple[float, ...]] = {
    ("BB", "bc"): (
        0.21, 2.10, 4.71, 7.17, 9.31, 11.12, 12.65, 13.96, 15.08, 16.05, 16.90, 17.64, 18.29,
        18.87, 19.39, 19.85, 20.26, 20.64, 20.98, 21.28,
    ),
    ("BB", "ebc"): (
        0.77, 3.07, 5.42, 7.51, 9.34, 10.94, 12.34, 13.59, 14.70, 15.70, 16.61, 17.43, 18.18,
        18.87, 19.50, 20.08, 20.63, 21.13, 21.608, 22.04,
    ),
    ("B", "bc"): (
        2.37, 8.71, 13.94, 17.88, 20.90, 23.27, 25.18, 26.75, 28.06, 29.17, 30.13, 30.95, 31.67,
        32.30, 32.86, 33.36, 33.81, 34.21, 34.57, 34.90,
    ),
    ("B", "ebc"): (
        4.50, 10.14, 14.40, 17.69, 20.34, 22.53, 24.38, 25.96, 27.34, 28.55, 29.62, 30.58, 31.45,
        32.23, 32.95, 33.60, 34.20, 34.76, 35.27, 35.75,
    ),
}

# Years 1 to 15.
MOODYS_OBSERVED: dict[str, tuple[float, ...]] = {
    "Aaa": (
        0.0, 0.016, 0.016, 0.049, 0.088, 0.136, 0.188, 0.193, 0.193, 0.193, 0.193, 0.193, 0.193,
        0.193, 0.193,
    ),
    "Aa": (
        0.019, 0.061, 0.099, 0.172, 0.247, 0.29, 0.321, 0.346, 0.367, 0.413, 0.468, 0.573, 0.692,
        0.778, 0.87,
    ),
    "A": (
        0.026, 0.131, 0.306, 0.482, 0.679, 0.892, 1.105, 1.337, 1.55, 1.711, 1.889, 2.06, 2.266,
        2.513, 2.848,
    ),
    "Baa": (
        0.182, 0.516, 0.928, 1.412, 1.893, 2.362, 2.815, 3.237, 3.647, 4.139, 4.684, 5.28, 6.058,
        6.89, 7.621,
    ),
    "Ba": (
        1.145, 3.169, 5.69, 8.293, 10.484, 12.472, 14.222, 15.845, 17.32, 18.736, 20.121, 21.62,
        23.065, 24.718, 26.397,
    ),
    "B": (
        4.33, 9.828, 15.268, 20.087, 24.469, 28.667, 32.665, 36.002, 38.925, 41.451, 43.791,
        46.245, 48.474, 50.759, 52.781,
    ),
    "Caa": (
        13.73, 23.507, 31.696, 38.405, 43.747, 47.617, 50.36, 53.52, 58.374, 64.778, 69.88,
        70.146, 72.358, 74.846, 76.781,
    ),
}
# fmt: on

# Their Table 2. The RMSD is in percentage points.
KATZ_SHOKHIREV_TABLE_2: dict[tuple[str, str], dict[str, float]] = {
    ("B", "bc"): {"rmsd": 0.75, "x0": 2.07, "a": 0.23},
    ("B", "ebc"): {"rmsd": 0.14, "x0": 1.09, "a": 0.14, "k": 0.25},
    ("BB", "bc"): {"rmsd": 0.31, "x0": 2.86, "a": 0.24},
    ("BB", "ebc"): {"rmsd": 0.22, "x0": 1.72, "a": 0.15, "k": 0.18},
}


def as_table(percents: dict[str, tuple[float, ...]]) -> Grid:
    """A row per rating under a header of years, in decimals."""
    years = len(next(iter(percents.values())))
    table: Grid = [["rating", *(float(year) for year in range(1, years + 1))]]
    for rating, row in percents.items():
        table.append([rating, *(round(value / 100, 10) for value in row)])
    return table
