"""How each of a spreadsheet's own functions treats a range.

Given a range where it takes one value, a spreadsheet applies a function to each cell, as in
SUMPRODUCT(EXP(-rate*t)). The engine takes the first cell or fails, so we do it for the engine. A
function in none of these lists is not evaluated if it is given a range.
"""

from collections.abc import Container

_EVERY = range(255)


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


ONE_VALUE = _names("""
    ABS ACOS ASIN ATAN ATAN2 CEILING COMBIN COS COSH ERF ERFC EVEN EXP FACT FLOOR GAMMA GAMMALN INT
    LN LOG LOG10 MOD MROUND ODD POWER QUOTIENT ROUND ROUNDDOWN ROUNDUP SIGN SIN SINH SQRT TAN TANH
    TRUNC NOT IFNA IFS SWITCH CHOOSE ISEVEN ISODD ERROR.TYPE
    NORMDIST NORMINV NORMSDIST NORMSINV NORM.DIST NORM.INV NORM.S.DIST NORM.S.INV BINOMDIST
    BINOM.DIST POISSON POISSON.DIST LOGNORMDIST LOGNORM.DIST EXPONDIST EXPON.DIST BETADIST BETAINV
    BETA.DIST BETA.INV GAMMADIST GAMMA.DIST GAMMA.INV T.DIST T.INV TDIST TINV STANDARDIZE
    DATE DATEDIF DATEVALUE DAY DAYS DAYS360 EDATE EOMONTH MONTH WEEKDAY WEEKNUM YEAR YEARFRAC
    FV IPMT NPER PMT PPMT PV RATE PRICE YIELD DURATION MDURATION EFFECT NOMINAL
    CHAR CODE CONCATENATE EXACT FIND LEFT LEN LOWER MID PROPER REPLACE REPT RIGHT SEARCH SUBSTITUTE
    TEXT TRIM UPPER VALUE
""")

# These give one value from whole ranges, but take one value at the listed positions, from 0.
MIXED: dict[str, Container[int]] = {
    **dict.fromkeys(["MATCH", "XMATCH", "LOOKUP", "XLOOKUP", "NPV", "XNPV"], (0,)),
    **dict.fromkeys(["RANK", "RANK.EQ", "RANK.AVG", "FORECAST", "FORECAST.LINEAR"], (0,)),
    **dict.fromkeys(["VLOOKUP", "HLOOKUP"], (0, 2)),
    **dict.fromkeys(["COUNTIF", "SUMIF", "AVERAGEIF", "LARGE", "SMALL", "QUARTILE"], (1,)),
    **dict.fromkeys(["PERCENTILE", "PERCENTILE.INC", "PERCENTILE.EXC", "PERCENTRANK"], (1,)),
    **dict.fromkeys(["QUARTILE.INC", "QUARTILE.EXC"], (1,)),
    **dict.fromkeys(["SUMIFS", "AVERAGEIFS", "MAXIFS", "MINIFS"], _EVERY[2::2]),
    **dict.fromkeys(["WORKDAY", "NETWORKDAYS"], (0, 1)),
    "COUNTIFS": _EVERY[1::2],
    "INDEX": (1, 2),
}  # fmt: skip

REDUCING = _names("""
    SUM SUMPRODUCT SUMSQ SUMXMY2 SUMX2MY2 SUMX2PY2 PRODUCT COUNT COUNTA COUNTBLANK MAX MAXA MIN MINA
    AVERAGE AVERAGEA AVEDEV DEVSQ MEDIAN MODE MODE.SNGL GEOMEAN HARMEAN TRIMMEAN SKEW KURT STDEV
    STDEVP STDEV.S STDEV.P VAR VARP VAR.S VAR.P CORREL PEARSON COVAR COVARIANCE.P COVARIANCE.S RSQ
    SLOPE INTERCEPT STEYX AND OR XOR ROWS COLUMNS IRR XIRR MIRR FVSCHEDULE CONCAT TEXTJOIN MDETERM
    DSUM DCOUNT DGET DMAX DMIN DAVERAGE
""")

# These can give a range whatever they are given.
RANGE_MAKING = _names("""
    OFFSET INDIRECT TRANSPOSE MMULT MINVERSE LINEST LOGEST TREND GROWTH FREQUENCY SEQUENCE RANDARRAY
    FILTER SORT SORTBY UNIQUE TAKE DROP HSTACK VSTACK CHOOSECOLS CHOOSEROWS TOCOL TOROW TEXTSPLIT
    LET XLOOKUP
""")

# These take one value, and already apply themselves to each cell of a range.
CELL_BY_CELL = _names("IF IFERROR ISNUMBER ISTEXT ISNONTEXT ISLOGICAL ISBLANK ISERROR ISNA ISERR")

KNOWN = ONE_VALUE | MIXED.keys() | REDUCING | RANGE_MAKING | CELL_BY_CELL


def single_positions(name: str) -> Container[int]:
    """The arguments of a function that take one value each."""
    return _EVERY if name in ONE_VALUE else MIXED.get(name, ())
