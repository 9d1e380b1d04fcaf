"""What the differential test gives each function: a way to draw each argument."""

from collections.abc import Callable
from typing import NamedTuple


class Draw(NamedTuple):
    """`value(rng)` is one cell, or the rows of a range."""

    value: Callable
    is_range: bool = False


def real(low, high, digits=4):
    return Draw(lambda rng: round(rng.uniform(low, high), digits))


def whole(low, high):
    return Draw(lambda rng: rng.randint(low, high))


def one_of(*choices):
    return Draw(lambda rng: rng.choice(choices))


def cells(draw, height=7, width=1):
    return Draw(lambda rng: [[draw.value(rng) for _ in range(width)] for _ in range(height)], True)


def day(first_year, last_year):
    """Half are at or near a month's end, where day counts differ."""

    def serial(rng):
        year = rng.randint(first_year, last_year)
        january_1 = 365 * (year - 1900) + (year - 1901) // 4 + 2
        return january_1 + rng.choice(
            [rng.randrange(365), rng.choice([30, 58, 59, 180, 241, 242, 364])]
        )

    return Draw(serial)


def _ascending(rng):
    return [[number] for number in sorted(rng.sample(range(1, 20), 7))]


def _table(rng):
    return [[key, rng.choice(GRADES), rng.random()] for [key] in _ascending(rng)]


def _flows(rng):
    return [[-rng.randint(80, 250)], *([rng.randint(10, 60)] for _ in range(6))]


GRADES = ("AAA", "aa", "BBB", "BB", "bb", "B1", "CCC")
X, SMALL, POSITIVE, P = real(-20, 20), real(-3, 3), real(0.1, 6), real(0.001, 0.999)
RATE, MONEY, COUNT, FLAG = real(0.005, 0.12), real(50, 5000, 2), whole(2, 12), one_of(True, False)
# Decimals that binary cannot hold, on which rounding slips.
TIE = one_of(0.3, 0.07, 1.005, 2.675, 2.5, -2.5, -0.3, 1.15, 0.285, 4.35, 1234.5, 8.325, -7.77)
STEP = one_of(0.1, 0.01, 0.05, 0.25, 1, 5)
MIDDLE, LATE = day(2020, 2024), day(2026, 2040)
FREQUENCY, BASIS, TYPE = one_of(1, 2, 4), whole(0, 4), whole(0, 1)
WORD = one_of("Ford Motor", "BBB-", " 5y  CDS ", "Société É", "a,b", "")
PIECE = one_of("o", "B", "y ", "r", "é")
ANY = one_of(1.5, 0, -2, "BB", "")
XS, POSITIVES, FEW = cells(X), cells(POSITIVE), cells(whole(1, 4))
KEYS, KEY = Draw(_ascending, True), whole(0, 21)
TABLE = Draw(_table, True)
WIDE = Draw(lambda rng: [list(row) for row in zip(*_table(rng), strict=True)], True)
FLOWS = Draw(_flows, True)
DAYS = Draw(lambda rng: [[44000 + 100 * number] for [number] in _ascending(rng)], True)
HOLIDAYS = cells(whole(45290, 45330), 4)
JANUARY = whole(45280, 45340)
NAMES, NAME = cells(one_of(*GRADES)), one_of(*GRADES, "B*", "?", "zz")
LEVELS = cells(one_of(0.01, 0.03, 0.05, 2, 1000, 1500, 45322))
LEVEL = one_of(0.03, 2, ">3%", "<1,000", ">=0.05", "<>2", "=1000", "<=2", ">=2024-01-31", "3%")
GRADE = one_of("BB", "B*", "<>bb", "?B?", "*1", ">B1", "<=bb", "<>B*", "<>", "=")
SQUARE = cells(X, 3, 3)
LAYOUT = one_of(
    "0", "0.00", "#,##0", "#,##0.00;(#,##0.00)", "0.0%", "0.00%", "0.00E+00", "$#,##0", "000",
    '0" bp"', "0.0x", "+0.0;-0.0;0", "General",
)  # fmt: skip
DATE_LAYOUT = one_of("yyyy-mm-dd", "d mmm yyyy", "mmm-yy", "dd/mm/yyyy", "dddd", "mmmm", "hh:mm")
BOND = (MIDDLE, LATE, RATE)

# Names, then their arguments. Those after a ... are optional.
SIGNATURES = [
    ("ABS ATAN ASINH COS SIN TAN DEGREES RADIANS EVEN ODD INT SIGN ISEVEN ISODD", X),
    ("EXP COSH SINH TANH ERF ERFC ERF.PRECISE ERFC.PRECISE GAUSS PHI NORMSDIST FISHERINV", SMALL),
    ("LN LOG10 SQRT SQRTPI GAMMA GAMMALN GAMMALN.PRECISE ACOSH FACT", POSITIVE),
    ("ACOS ASIN ATANH FISHER NORMSINV NORM.S.INV", P),
    ("NORMSDIST", real(-30, -5)),
    ("NORMSINV NORM.S.INV", one_of(1e-5, 3e-9, 1e-14, 0.9999)),
    ("ATAN2 MOD QUOTIENT", X, X),
    ("POWER", POSITIVE, SMALL),
    ("LOG", POSITIVE, ..., COUNT),
    ("COMBIN PERMUT", whole(12, 30), COUNT),
    ("ROUND ROUNDUP ROUNDDOWN", TIE, whole(-1, 3)),
    ("TRUNC", TIE, ..., whole(-1, 3)),
    ("FLOOR CEILING", TIE, STEP),
    ("MROUND", real(0, 30), STEP),
    ("FLOOR CEILING MROUND", real(-9, -1, 3), one_of(-1, -0.1, -0.5)),
    ("FLOOR.MATH CEILING.MATH", TIE, ..., STEP, TYPE),
    ("FLOOR.PRECISE CEILING.PRECISE ISO.CEILING", TIE, ..., STEP),
    ("PI NA TRUE FALSE",),
    # Distributions
    ("NORM.S.DIST", SMALL, FLAG),
    ("NORMDIST NORM.DIST", SMALL, SMALL, POSITIVE, FLAG),
    ("NORMINV NORM.INV LOGINV LOGNORM.INV", P, SMALL, POSITIVE),
    ("STANDARDIZE LOGNORMDIST", POSITIVE, SMALL, POSITIVE),
    ("LOGNORM.DIST", POSITIVE, SMALL, POSITIVE, FLAG),
    ("BINOMDIST BINOM.DIST", COUNT, whole(12, 200), real(0.01, 0.3), FLAG),
    ("POISSON POISSON.DIST", COUNT, POSITIVE, FLAG),
    ("EXPONDIST EXPON.DIST", POSITIVE, POSITIVE, FLAG),
    ("GAMMADIST GAMMA.DIST WEIBULL WEIBULL.DIST", POSITIVE, POSITIVE, POSITIVE, FLAG),
    ("BETADIST BETAINV BETA.INV GAMMAINV GAMMA.INV", P, real(0.5, 6), real(0.5, 6)),
    ("BETA.DIST", P, POSITIVE, POSITIVE, FLAG),
    ("T.DIST CHISQ.DIST", POSITIVE, COUNT, FLAG),
    ("T.DIST.2T T.DIST.RT CHIDIST CHISQ.DIST.RT", POSITIVE, COUNT),
    ("TDIST", POSITIVE, COUNT, whole(1, 2)),
    ("T.INV T.INV.2T TINV CHIINV CHISQ.INV", P, COUNT),
    ("F.DIST", POSITIVE, COUNT, COUNT, FLAG),
    ("FDIST F.DIST.RT", POSITIVE, COUNT, COUNT),
    ("FINV F.INV F.INV.RT", P, COUNT, COUNT),
    ("CONFIDENCE CONFIDENCE.NORM CONFIDENCE.T", P, POSITIVE, COUNT),
    # Ranges
    ("SUM SUMSQ PRODUCT COUNT COUNTA MAX MIN AVERAGE MEDIAN AVEDEV DEVSQ", XS, ..., XS),
    ("STDEV STDEVP STDEV.S STDEV.P VAR VARP VAR.S VAR.P SKEW KURT", XS, ..., XS),
    ("SUM COUNT COUNTA MAX MIN AVERAGE PRODUCT", X, X),
    ("MAXA MINA AVERAGEA COUNTBLANK ROWS COLUMNS TRANSPOSE", XS),
    ("GEOMEAN HARMEAN", POSITIVES),
    ("SUMPRODUCT", XS, ..., XS, XS),
    ("SUMXMY2 SUMX2MY2 SUMX2PY2 CORREL PEARSON COVAR COVARIANCE.P COVARIANCE.S", XS, XS),
    ("SLOPE INTERCEPT RSQ STEYX", XS, XS),
    ("FORECAST FORECAST.LINEAR", X, XS, XS),
    ("LINEST LOGEST", POSITIVES, ..., XS, FLAG, FLAG),
    ("LINEST", XS, cells(X, 7, 3), ..., FLAG, FLAG),
    ("TREND GROWTH", POSITIVES, ..., XS, cells(X, 3), FLAG),
    ("LARGE SMALL", XS, whole(1, 8)),
    ("PERCENTILE PERCENTILE.INC PERCENTILE.EXC TRIMMEAN", XS, P),
    ("QUARTILE QUARTILE.INC QUARTILE.EXC", XS, whole(1, 3)),
    ("RANK RANK.EQ RANK.AVG", whole(1, 4), cells(whole(1, 4), 30), ..., TYPE),
    ("FREQUENCY", cells(KEY), KEYS),
    ("MMULT", SQUARE, SQUARE),
    ("MINVERSE MDETERM", SQUARE),
    ("SUBTOTAL", one_of(*range(1, 12), *range(101, 112)), XS, ..., XS),
    # Criteria
    ("COUNTIF", LEVELS, LEVEL),
    ("COUNTIF", NAMES, GRADE),
    ("COUNTIFS", LEVELS, LEVEL, NAMES, GRADE),
    ("SUMIF AVERAGEIF", LEVELS, LEVEL, ..., XS),
    ("SUMIF AVERAGEIF", NAMES, GRADE, XS),
    ("SUMIFS AVERAGEIFS MAXIFS MINIFS", XS, LEVELS, LEVEL),
    ("SUMIFS AVERAGEIFS MAXIFS MINIFS", XS, NAMES, GRADE, LEVELS, LEVEL),
    # Lookups
    ("MATCH", KEY, KEYS, ..., whole(0, 1)),
    ("MATCH", KEY, Draw(lambda rng: _ascending(rng)[::-1], True), one_of(-1)),
    ("MATCH", NAME, NAMES, one_of(0)),
    ("VLOOKUP", KEY, TABLE, whole(1, 4), ..., FLAG),
    ("HLOOKUP", KEY, WIDE, whole(1, 4), ..., FLAG),
    ("LOOKUP", KEY, KEYS, ..., XS),
    ("LOOKUP", KEY, TABLE),
    ("XMATCH", KEY, cells(KEY), ..., whole(-1, 1)),
    ("XLOOKUP", KEY, cells(KEY), XS, ..., one_of("none"), whole(-1, 1)),
    ("INDEX", TABLE, whole(1, 8), whole(1, 3)),
    ("INDEX", XS, whole(1, 7)),
    ("OFFSET", TABLE, whole(1, 3), whole(0, 1), whole(1, 2), whole(1, 2)),
    ("ROW COLUMN", XS),
    ("SEQUENCE", whole(2, 3), ..., whole(2, 3), X, X),
    ("ADDRESS", COUNT, whole(1, 60), ..., whole(1, 4)),
    ("INDIRECT", one_of("Data!B2", "'Data'!$A$3", "Data!A1:B2", "no!")),
    ("CHOOSE", real(0.5, 3.5), ANY, ANY),
    # Logic
    ("IF", FLAG, ANY, ..., ANY),
    ("IFERROR IFNA", ANY, ANY),
    ("IFS", FLAG, ANY, FLAG, ANY),
    ("SWITCH", whole(1, 3), one_of(1), ANY, one_of(2), ANY, ..., ANY),
    ("NOT", FLAG),
    ("AND OR XOR", FLAG, ..., FLAG),
    ("AND OR XOR", cells(TYPE, 3)),
    ("ISNUMBER ISTEXT ISNONTEXT ISLOGICAL ISBLANK ISERROR ISNA ISERR ERROR.TYPE N T", ANY),
    # Text
    ("LEN LOWER UPPER PROPER TRIM CLEAN", WORD),
    ("CODE UNICODE", one_of("a", "BBB", "5y")),
    ("CHAR UNICHAR", whole(33, 126)),
    ("LEFT RIGHT", WORD, ..., COUNT),
    ("MID", WORD, COUNT, COUNT),
    ("REPT", WORD, whole(0, 3)),
    ("FIND SEARCH", PIECE, WORD, ..., whole(1, 3)),
    ("REPLACE", WORD, whole(1, 3), whole(0, 3), PIECE),
    ("SUBSTITUTE", WORD, PIECE, PIECE, ..., whole(1, 2)),
    ("EXACT CONCATENATE CONCAT", WORD, one_of("BBB-", "bbb-", 0.125, 12)),
    ("CONCAT", cells(ANY, 3)),
    ("TEXTJOIN", one_of(", ", ""), FLAG, cells(ANY, 4)),
    ("TEXT", TIE, LAYOUT),
    ("TEXT", one_of(0.0125, 0.00004, 1234567.891, 0.999, 0.5, 0), LAYOUT),
    ("TEXT", one_of(0.29, 0.99996, 9.996, -99.96, 999.5, 0.57, 1.99999), LAYOUT),
    ("TEXT", real(40000, 50000, 2), DATE_LAYOUT),
    ("FIXED", MONEY, ..., whole(0, 3), FLAG),
    ("VALUE", one_of("12", " 1.5", "3%", "1,000", "$5", "1e-3", "2024-01-31", "12:30", "5y")),
    # Dates
    ("DATE", whole(1990, 2060), whole(-3, 26), whole(-5, 62)),
    ("DATEVALUE", one_of("2024-02-29", "2031-12-20", "20-Jun-2029", "March 5, 2024", "2023-02-29")),
    ("DAY MONTH YEAR ISOWEEKNUM", MIDDLE),
    ("HOUR MINUTE SECOND", real(0, 3, 2)),
    ("TIME", whole(0, 23), whole(0, 59), whole(0, 59)),
    ("WEEKDAY", MIDDLE, ..., one_of(1, 2, 3, 11, 17)),
    ("WEEKNUM", whole(44200, 44550), ..., one_of(1, 2, 21)),
    ("EDATE EOMONTH", MIDDLE, whole(-30, 60)),
    ("DAYS", LATE, MIDDLE),
    ("DAYS360", MIDDLE, LATE, ..., FLAG),
    ("YEARFRAC", MIDDLE, LATE, ..., BASIS),
    ("YEARFRAC", day(2023, 2024), day(2024, 2025), BASIS),
    ("DATEDIF", MIDDLE, LATE, one_of("Y", "M", "D", "ym")),
    ("WORKDAY", JANUARY, whole(-20, 20), ..., HOLIDAYS),
    ("NETWORKDAYS", JANUARY, JANUARY, ..., HOLIDAYS),
    ("WORKDAY.INTL", JANUARY, whole(-20, 20), ..., one_of(1, 7, 11), HOLIDAYS),
    ("NETWORKDAYS.INTL", JANUARY, JANUARY, ..., one_of(1, 7, 11), HOLIDAYS),
    # Money
    ("PV FV PMT", RATE, COUNT, MONEY, ..., MONEY, TYPE),
    ("NPER", RATE, real(-900, -700), MONEY, ..., real(0, 40), TYPE),
    (
        "RATE",
        whole(8, 12),
        real(-135, -125),
        real(900, 1000),
        ...,
        real(-50, 0),
        TYPE,
        real(0.03, 0.1),
    ),
    ("IPMT PPMT", RATE, COUNT, whole(12, 60), MONEY, ..., MONEY, TYPE),
    ("CUMIPMT CUMPRINC", RATE, whole(24, 60), MONEY, COUNT, whole(12, 24), TYPE),
    ("EFFECT NOMINAL", RATE, COUNT),
    ("RRI", COUNT, MONEY, MONEY),
    ("PDURATION", RATE, real(10, 50), MONEY),
    ("SLN", MONEY, real(0, 40), COUNT),
    ("SYD DDB", MONEY, real(0, 40), whole(12, 20), COUNT),
    ("NPV", RATE, FLOWS, ..., FLOWS),
    ("IRR", FLOWS, ..., RATE),
    ("MIRR", FLOWS, RATE, RATE),
    ("XNPV", RATE, FLOWS, DAYS),
    ("XIRR", FLOWS, DAYS, ..., RATE),
    ("FVSCHEDULE", MONEY, cells(RATE)),
    ("COUPDAYBS COUPDAYS COUPNCD COUPNUM COUPPCD", MIDDLE, LATE, FREQUENCY, ..., BASIS),
    ("PRICE", *BOND, RATE, one_of(100, 105), FREQUENCY, ..., BASIS),
    ("YIELD", *BOND, real(70, 110), one_of(100, 105), FREQUENCY, ..., BASIS),
    ("DURATION MDURATION", *BOND, RATE, FREQUENCY, ..., BASIS),
    ("DISC YIELDDISC", MIDDLE, LATE, real(70, 99), one_of(100), ..., BASIS),
    # Operators
    ("+ - * /", X, X),
    ("^", POSITIVE, SMALL),
    ("= <> < <= > >= &", ANY, ANY),
]
