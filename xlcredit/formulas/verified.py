"""The functions whose results can be trusted without a cached value to bear them out.

Each passes tests/app/formulas/test_against_libreoffice.py, which refuses a name without cases.
"""

import re
from collections.abc import Container, Iterator, Sequence

from xlcredit.formulas.function_kinds import VOLATILE, names
from xlcredit.formulas.scope import Term

VERIFIED = names("""
    ABS ACOS ACOSH ADDRESS AND ASIN ASINH ATAN ATAN2 ATANH AVEDEV AVERAGE AVERAGEA AVERAGEIF
    AVERAGEIFS BETA.DIST BETA.INV BETADIST BETAINV BINOM.DIST BINOMDIST CEILING CEILING.MATH
    CEILING.PRECISE CHAR CHIDIST CHIINV CHISQ.DIST CHISQ.DIST.RT CHISQ.INV CHOOSE CLEAN CODE COLUMN
    COLUMNS COMBIN CONCAT CONCATENATE CONFIDENCE CONFIDENCE.NORM CONFIDENCE.T CORREL COS COSH COUNT
    COUNTA COUNTBLANK COUNTIF COUNTIFS COUPDAYBS COUPDAYS COUPNCD COUPNUM COUPPCD COVAR COVARIANCE.P
    COVARIANCE.S CUMIPMT CUMPRINC DATE DATEDIF DATEVALUE DAY DAYS DAYS360 DDB DEGREES DEVSQ DISC
    DURATION EDATE EFFECT EOMONTH ERF ERF.PRECISE ERFC ERFC.PRECISE ERROR.TYPE EVEN EXACT EXP
    EXPON.DIST EXPONDIST F.DIST F.DIST.RT F.INV F.INV.RT FACT FALSE FDIST FIND FINV FISHER FISHERINV
    FIXED FLOOR FLOOR.MATH FLOOR.PRECISE FORECAST FORECAST.LINEAR FREQUENCY FV FVSCHEDULE GAMMA
    GAMMA.DIST GAMMA.INV GAMMADIST GAMMAINV GAMMALN GAMMALN.PRECISE GAUSS GEOMEAN GROWTH HARMEAN
    HLOOKUP HOUR IF IFERROR IFNA IFS INDEX INDIRECT INT INTERCEPT IPMT IRR ISBLANK ISERR ISERROR
    ISEVEN ISLOGICAL ISNA ISNONTEXT ISNUMBER ISO.CEILING ISODD ISOWEEKNUM ISTEXT KURT LARGE LEFT LEN
    LINEST LN LOG LOG10 LOGEST LOGINV LOGNORM.DIST LOGNORM.INV LOGNORMDIST LOOKUP LOWER MATCH MAX
    MAXA MAXIFS MDETERM MDURATION MEDIAN MID MIN MINA MINIFS MINUTE MINVERSE MIRR MMULT MOD MONTH
    MROUND N NA NETWORKDAYS NETWORKDAYS.INTL NOMINAL NORM.DIST NORM.INV NORM.S.DIST NORM.S.INV
    NORMDIST NORMINV NORMSDIST NORMSINV NOT NPER NPV ODD OFFSET OR PDURATION PEARSON PERCENTILE
    PERCENTILE.EXC PERCENTILE.INC PERMUT PHI PI PMT POISSON POISSON.DIST POWER PPMT PRICE PRODUCT
    PROPER PV QUARTILE QUARTILE.EXC QUARTILE.INC QUOTIENT RADIANS RANK RANK.AVG RANK.EQ RATE REPLACE
    REPT RIGHT ROUND ROUNDDOWN ROUNDUP ROW ROWS RRI RSQ SEARCH SECOND SEQUENCE SIGN SIN SINH SKEW
    SLN SLOPE SMALL SQRT SQRTPI STANDARDIZE STDEV STDEV.P STDEV.S STDEVP STEYX SUBSTITUTE SUBTOTAL
    SUM SUMIF SUMIFS SUMPRODUCT SUMSQ SUMX2MY2 SUMX2PY2 SUMXMY2 SWITCH SYD T T.DIST T.DIST.2T
    T.DIST.RT T.INV T.INV.2T TAN TANH TDIST TEXT TEXTJOIN TIME TINV TRANSPOSE TREND TRIM TRIMMEAN
    TRUE TRUNC UNICHAR UNICODE UPPER VALUE VAR VAR.P VAR.S VARP VLOOKUP WEEKDAY WEEKNUM WEIBULL
    WEIBULL.DIST WORKDAY WORKDAY.INTL XIRR XLOOKUP XMATCH XNPV XOR YEAR YEARFRAC YIELD YIELDDISC
""")
# These give the time or a random number, which no other program can confirm or contradict.
_NOTHING_TO_VERIFY = VOLATILE

# Verified only with one value at these positions, from 0.
_NOT_WITH_ARRAYS: dict[str, Container[int]] = {
    "OFFSET": (1, 2, 3, 4),
    "INDIRECT": (0, 1),
    **dict.fromkeys(["N", "T", "TEXTJOIN"], (0,)),
    **dict.fromkeys(["LINEST", "LOGEST"], (2, 3)),
    **dict.fromkeys(["TREND", "GROWTH"], (3,)),
}
# Verified only if these arguments are given or left off the end, and not skipped with a comma.
_NOT_SKIPPED: dict[str, Container[int]] = {
    **dict.fromkeys(["FLOOR.PRECISE", "CEILING.PRECISE", "ISO.CEILING", "FIXED", "WEEKNUM"], (1,)),
    **dict.fromkeys(["TREND", "GROWTH"], (3,)),
}


def doubt_about_call(name: str, arguments: Sequence[Term]) -> Iterator[str]:
    if name not in VERIFIED and name not in _NOTHING_TO_VERIFY:
        yield name
    for position, argument in enumerate(arguments):
        if argument.many and position in _NOT_WITH_ARRAYS.get(name, ()):
            yield f"{name} with an array"
        if not argument.text and position in _NOT_SKIPPED.get(name, ()):
            yield f"{name} with a skipped argument"
        if name == "DATEDIF" and argument.text.lower() in ('"md"', '"yd"'):
            yield f"DATEDIF with {argument.text}"
        is_weekend = position == 2 and name.endswith(".INTL") and argument.text
        if is_weekend and argument.type not in ("n", "t"):
            yield f"{name} with an empty or computed weekend"


def doubt_about_text(text: str) -> Iterator[str]:
    """A spreadsheet reads "1/2/2024" by the computer's region, which a file does not record."""
    if re.fullmatch(r"[<>=]*\d\d?[-/.]\d\d?[-/.]\d{2,4}", text):
        yield "a date whose order of day and month depends on the region"
