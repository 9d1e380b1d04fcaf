"""What each of a spreadsheet's own functions takes, and whether it can give a range.

Given a range where it takes one value, a spreadsheet applies a function to each cell, as in
SUMPRODUCT(EXP(-rate*t)). It also turns that value into the type that it needs. The engine does
neither reliably, so we do both for it.
"""

from collections.abc import Mapping


def names(text: str) -> frozenset[str]:
    return frozenset(text.split())


def by_name(groups: Mapping[str, str]) -> dict[str, str]:
    return {name: key for key, text in groups.items() for name in text.split()}


# A letter for each argument: number, date, text, logical, any one value, or range. A capital
# refuses TRUE and FALSE. The last letter repeats, or all those after a "*".
_SIGNATURES = by_name({
    "n": """
        ABS ACOS ACOSH ACOT ACOTH ASIN ASINH ATAN ATAN2 ATANH CEILING CEILING.MATH CEILING.PRECISE
        COMBIN COMBINA COS COSH COT COTH CSC CSCH DEGREES EVEN EXP FACT FISHER FISHERINV FLOOR
        FLOOR.MATH FLOOR.PRECISE GAMMA GAMMALN GAMMALN.PRECISE GAUSS INT ISO.CEILING LN LOG LOG10
        MOD ODD PERMUT PERMUTATIONA PHI POWER RADIANS ROUND ROUNDDOWN ROUNDUP SEC SECH SIGN SIN SINH
        SQRT TAN TANH TRUNC CHAR UNICHAR DOLLAR ROMAN BASE
        DATE DAY MONTH YEAR TIME HOUR MINUTE SECOND
        NORMINV NORMSDIST NORMSINV NORM.INV NORM.S.INV LOGNORMDIST LOGINV LOGNORM.INV BETADIST
        BETAINV BETA.INV GAMMAINV GAMMA.INV T.INV T.INV.2T T.DIST.2T T.DIST.RT TDIST TINV CHIDIST
        CHIINV CHISQ.DIST.RT CHISQ.INV CHISQ.INV.RT FDIST FINV F.DIST.RT F.INV F.INV.RT BINOM.INV
        CRITBINOM BINOM.DIST.RANGE NEGBINOMDIST HYPGEOMDIST CONFIDENCE CONFIDENCE.NORM CONFIDENCE.T
        STANDARDIZE FV IPMT ISPMT NPER PMT PPMT PV RATE RRI PDURATION SLN SYD DB DDB VDB
    """,
    "N": """
        ERF ERFC ERF.PRECISE ERFC.PRECISE MROUND QUOTIENT SQRTPI FACTDOUBLE DELTA GESTEP ISEVEN
        ISODD EFFECT NOMINAL CUMIPMT CUMPRINC DOLLARDE DOLLARFR
    """,
    "l": "NOT",
    "nl": "NORM.S.DIST",
    "nnl": "POISSON POISSON.DIST EXPONDIST EXPON.DIST T.DIST CHISQ.DIST FIXED",
    "nnnl": """
        NORMDIST NORM.DIST BINOMDIST BINOM.DIST LOGNORM.DIST GAMMADIST GAMMA.DIST F.DIST WEIBULL
        WEIBULL.DIST NEGBINOM.DIST
    """,
    "nnnln": "BETA.DIST",
    "nnnnl": "HYPGEOM.DIST",
    "nnnlt": "ADDRESS",
    "d": "DAYS ISOWEEKNUM",
    "dn": "WEEKDAY",
    "ddl": "DAYS360",
    "ddt": "DATEDIF",
    "DN": "EDATE EOMONTH WEEKNUM",
    "DNr": "WORKDAY",
    "DDr": "NETWORKDAYS",
    "DNvr": "WORKDAY.INTL",
    "DDvr": "NETWORKDAYS.INTL",
    "DDN": """
        YEARFRAC PRICE YIELD DURATION MDURATION COUPDAYBS COUPDAYS COUPDAYSNC COUPNCD COUPNUM
        COUPPCD ACCRINTM DISC INTRATE PRICEDISC RECEIVED YIELDDISC TBILLEQ TBILLPRICE TBILLYIELD
    """,
    "DDDN": "PRICEMAT YIELDMAT ODDLPRICE ODDLYIELD",
    "DDDNNNNl": "ACCRINT",
    "DDDDN": "ODDFPRICE ODDFYIELD",
    "NDDN": "AMORDEGRC AMORLINC",
    "t": "CLEAN CODE UNICODE CONCATENATE EXACT LEN LOWER PROPER TRIM UPPER NUMBERVALUE",
    "tn": "LEFT MID REPT RIGHT",
    "ttn": "FIND SEARCH",
    "tnnt": "REPLACE",
    "tttn": "SUBSTITUTE",
    "vt": "TEXT",
    "v": "IFNA SWITCH ERROR.TYPE VALUE DATEVALUE TIMEVALUE",
    "*lv": "IFS",
    "nv": "CHOOSE",
    "vr": "LOOKUP",
    "vrn": "MATCH XMATCH",
    "vrnl": "VLOOKUP HLOOKUP",
    "vrrrn": "XLOOKUP",
    "nr": "NPV FORECAST FORECAST.LINEAR FVSCHEDULE",
    "Nr": "XNPV",
    "nrn": "RANK RANK.EQ RANK.AVG",
    "rvr": "SUMIF AVERAGEIF",
    "*rv": "COUNTIF COUNTIFS",
    "r*rv": "SUMIFS AVERAGEIFS MAXIFS MINIFS",
    "rn": """
        INDEX LARGE SMALL QUARTILE QUARTILE.INC QUARTILE.EXC PERCENTILE PERCENTILE.INC
        PERCENTILE.EXC PERCENTRANK PERCENTRANK.INC PERCENTRANK.EXC TRIMMEAN IRR MIRR
    """,
    "rlr": "TEXTJOIN",
    "rrN": "XIRR",
    "rrl": "LINEST LOGEST",
    "rrrl": "TREND GROWTH",
})  # fmt: skip

REDUCING = names("""
    SUM SUMPRODUCT SUMSQ SUMXMY2 SUMX2MY2 SUMX2PY2 PRODUCT COUNT COUNTA COUNTBLANK MAX MAXA MIN MINA
    AVERAGE AVERAGEA AVEDEV DEVSQ MEDIAN MODE MODE.SNGL GEOMEAN HARMEAN SKEW SKEW.P KURT STDEV
    STDEVP STDEV.S STDEV.P VAR VARP VAR.S VAR.P CORREL PEARSON COVAR COVARIANCE.P COVARIANCE.S RSQ
    SLOPE INTERCEPT STEYX AND OR XOR ROWS COLUMNS CONCAT GCD LCM MDETERM
    DSUM DCOUNT DGET DMAX DMIN DAVERAGE
""")

# These can give a range whatever they are given.
RANGE_MAKING = names("""
    OFFSET INDIRECT TRANSPOSE MMULT MINVERSE LINEST LOGEST TREND GROWTH FREQUENCY SEQUENCE RANDARRAY
    FILTER SORT SORTBY UNIQUE TAKE DROP HSTACK VSTACK CHOOSECOLS CHOOSEROWS TOCOL TOROW TEXTSPLIT
    LET XLOOKUP MODE.MULT MUNIT EXPAND WRAPROWS WRAPCOLS
""")

# These take one value, and already apply themselves to each cell of a range.
CELL_BY_CELL = names("IF IFERROR ISNUMBER ISTEXT ISNONTEXT ISLOGICAL ISBLANK ISERROR ISNA ISERR")

KNOWN = _SIGNATURES.keys() | REDUCING | RANGE_MAKING | CELL_BY_CELL

# Their values move with nothing in the workbook.
VOLATILE = names("NOW TODAY RAND RANDBETWEEN RANDARRAY")
# They read cells that the formula does not name.
INDIRECT = names("OFFSET INDIRECT")
# A spreadsheet stops their search at about seven decimals.
SOLVERS = names("IRR XIRR RATE YIELD ODDFYIELD")


def argument_kind(name: str, position: int) -> str:
    """The letter for an argument, counted from 0."""
    signature = _SIGNATURES.get(name, "r")
    first, _, repeated = signature.partition("*")
    if position < len(first):
        return first[position]
    repeated = repeated or first[-1]
    return repeated[(position - len(first)) % len(repeated)]
