"""A CDS desk's sheet: quotes, the hazard curve, and one trade's value and risk."""

from datetime import date

from xlcredit.kit import (
    DATE,
    MONEY,
    Book,
    Chart,
    Formula,
    Input,
    Label,
    Result,
    Series,
    decimals,
    percent,
)
from xlcredit.kit.sheet import Sheet
from xlcredit.macros import Macro, Outcome, Ranges
from xlcredit.published.sources import cds as published
from xlcredit.templates import Template
from xlcredit.templates._term_structures import staircase
from xlcredit.templates.cds.rates import rates
from xlcredit_engine.errors import InputError
from xlcredit_udfs import CDS_BOOTSTRAP
from xlcredit_udfs.cells import is_empty

ROWS = 12
# Made up: the tenor, the par spread, the quoted spread, the upfront and the coupon.
SAMPLE = (
    ("6M", 540, None, None, None),
    ("1Y", None, 610, None, 500),
    ("2Y", None, None, 4.25, 500),
    ("3Y", None, None, 8.0, 500),
    ("5Y", None, None, 14.5, 500),
    ("7Y", None, None, 18.25, 500),
    ("10Y", None, None, 21.5, 500),
)
BP = decimals(2)
MARKET = "recovery,zero_curve,trade_date"
POSITION = f"coupon/[_bp],{MARKET},notional,side,holidays"
VALUE = f"CDS_VALUE(maturity,curve,{POSITION})"
RISK = f"CDS_RISK(maturity,quotes,{POSITION})"
# The macro's results, and the column of CDS_BOOTSTRAP that each takes.
RESULTS = {"fitted_t": "t", "fitted_hazard": "hazard", "fitted_pd": "pd"}
RESULTS |= {"curve_tenor": "tenor", "curve_annuity": "risky_annuity"}


def _item(name: str, table: str) -> str:
    # LibreOffice's VLOOKUP finds no text in a function's result.
    return f'INDEX({table},MATCH("{name}",INDEX({table},0,1),0),2)'


def _repriced(sheet: Sheet) -> None:
    """A miss is in basis points of what was quoted: a spread, or the notional for an upfront."""
    spread = f"[_bp]*CDS_SPREAD([tenors],curve,{MARKET},holidays)"
    terms = f'[coupons]/[_bp],{MARKET},1,"buy",holidays'
    upfront = f"=[_points]*{_item('upfront', f'CDS_VALUE([tenors],curve,{terms})')}"
    quoted = (
        "[_bp]*CDS_QUOTED_SPREAD(trade_date,[tenors],[repriced_upfronts]/[_points],"
        "[coupons]/[_bp],recovery,zero_curve,holidays)"
    )
    miss = (
        '=ROUND(IF([spreads]<>"",[repriced]-[spreads],IF([coupons]="",[repriced],'
        f'IF([quoted_spreads]<>"",{quoted}-[quoted_spreads],'
        "([repriced_upfronts]-[upfronts])*[_bp]/[_points]))),6)"
    )
    is_quoted = f'=IF([spreads]&[quoted_spreads]&[upfronts]="","",{spread})'
    sheet.table(
        "Each quote, repriced",
        Formula("Par spread (bp)", "repriced", is_quoted, format=BP, needs="tenors", width=15),
        Formula("Upfront (%)", "repriced_upfronts", upfront, format=decimals(3),
                needs="repriced coupons"),
        Formula("Miss (bp)", "misses", miss, format=decimals(4), needs="repriced"),
        rows=ROWS,
    )  # fmt: skip


def curve(book: Book) -> None:
    sheet = book.sheet("Curve", book.title, "CDS quotes, and the hazard curve that reprices them")
    sheet.status(columns=14)
    sheet.below()
    check = (
        '=IF(OR(COUNT(misses)<>[_count],COUNT(fitted_t)<>[_count]),"Press Calibrate",'
        'IF(ROUND(SUMSQ(misses),10)=0,"Up to date","Press Calibrate"))'
    )
    sheet.fields(
        "Market",
        Input("Reference entity", "entity", "Made-up Mills", width=15),
        Input("Trade date", "trade_date", date.fromisoformat(published.GRID_DATE), format=DATE,
              note="Clear it to price on year fractions"),
        Input("Recovery", "recovery", 0.4, format=percent(0)),
        Formula("The curve", "curve_check", check, note="Whether it still reprices the quotes"),
    )  # fmt: skip
    sheet.below()
    tenors, spreads, quoted, upfronts, coupons = zip(*SAMPLE, strict=True)
    sheet.table(
        "Quotes: a par spread, or a coupon with a quoted spread or an upfront",
        Input("Tenor", "tenors", tenors),
        Input("Par spread (bp)", "spreads", spreads, format=BP, width=15),
        Input("Quoted spread (bp)", "quoted_spreads", quoted, format=BP, width=18),
        Input("Upfront (%)", "upfronts", upfronts, format=decimals(3)),
        Input("Coupon (bp)", "coupons", coupons, format=decimals(0)),
        rows=ROWS,
        name="quotes",
    )
    sheet.beside()
    sheet.table(
        "Hazard curve, shortest first",
        Result("Tenor (years)", "curve_tenor", format=decimals(2)),
        Result("t (years)", "fitted_t", format=decimals(4)),
        Result("Hazard", "fitted_hazard", format=percent(4)),
        Result("Cumulative PD", "fitted_pd", format=percent(4), width=14),
        Result("Risky annuity", "curve_annuity", format=decimals(4), width=13),
        rows=ROWS,
        name="curve",
    )
    sheet.beside()
    _repriced(sheet)
    sheet.below()
    lines = [
        Series("Par spread", "_years", "_spreads", "line", 0),
        Series("Quotes", "curve_tenor", "_quoted", "points", 0),
    ]
    sheet.chart(Chart("Par spreads", "Tenor (years)", "Basis points", lines), columns=5)
    sheet.beside()
    series = [
        Series("Hazard, a year", "_step_years", "_step_values"),
        Series("Cumulative PD", "fitted_t", "fitted_pd", "line and points"),
    ]
    title = "Hazard and default probability"
    sheet.chart(Chart(title, "Years", "Probability", series, y_format=percent(0)), columns=8)


def _rows(function: str, *rows: tuple[str, str, str, str]) -> list[Formula]:
    """A field for each (label, row of the function's result, format, note)."""
    return [
        Formula(label, f"trade_{key}", f"={_item(key, function)}", format=format,
                note=note, width=14)
        for label, key, format, note in rows
    ]  # fmt: skip


def trade(book: Book) -> None:
    sheet = book.sheet("Trade", "A trade's value and risk", "Amounts are signed for your side")
    sheet.fields(
        "Terms",
        Input("Maturity", "maturity", "6Y", format="[<1000]0.00;yyyy-mm-dd",
              note="A tenor, or a date", width=14),
        Input("Coupon (bp)", "coupon", 100),
        Input("Notional", "notional", 10_000_000, format=MONEY),
        Input("Protection", "side", "buy", choices=("buy", "sell")),
    )  # fmt: skip
    legs = _rows(
        VALUE,
        ("Protection leg", "protection_leg", MONEY, ""),
        ("Premium leg", "premium_leg", MONEY, "Net of accrued"),
        ("Clean value", "value", MONEY, ""),
        ("Accrued premium", "accrued", MONEY, ""),
        ("Cash to enter", "cash_settlement", MONEY, "Positive if you pay"),
        ("Clean upfront", "upfront", percent(4), "Paid by the buyer"),
        ("Risky annuity (years)", "risky_annuity", decimals(4), ""),
    )
    par = f"=[_bp]*{_item('par_spread', VALUE)}"
    quoted = (
        '=IF(trade_date="","No trade date",[_bp]*CDS_QUOTED_SPREAD(trade_date,maturity,'
        "trade_upfront,coupon/[_bp],recovery,zero_curve,holidays))"
    )
    sheet.fields(
        "Value on the calibrated curve",
        Formula("The curve", "", "=curve_check"),
        *legs,
        Formula("Par spread (bp)", "trade_par_spread", par, format=BP),
        Formula("Quoted spread (bp)", "trade_quoted_spread", quoted, format=BP, note="Flat hazard"),
    )
    sheet.fields(
        "Risk, from the quotes",
        *_rows(
            RISK,
            ("CS01", "cs01", MONEY, "All quotes up 1 bp"),
            ("Rate sensitivity", "ir01", MONEY, "Zero rates up 1 bp"),
            ("Recovery sensitivity", "recovery01", MONEY, "Recovery up 1 point"),
            ("Jump to default", "jump_to_default", MONEY, ""),
        ),
    )
    sheet.beside()
    # CDS_RISK lists the tenors after its header and five other rows.
    bucket = f'=IF([#]>[_count],"",INDEX({RISK},[#]+6,{{}}))'
    label = bucket.format(1).replace("INDEX(", "MID(INDEX(")[:-1] + ",6,9))"
    sheet.table(
        "CS01 by tenor",
        Formula("Quote", "bucket_tenors", label, needs=""),
        Formula("Up 1 bp", "bucket_cs01", bucket.format(2), format=MONEY, needs=""),
        rows=ROWS,
    )
    sheet.beside()
    bars = [Series("CS01", "bucket_tenors", "bucket_cs01")]
    chart = Chart("CS01 by tenor", "Quote", "Change in value", bars, kind="bar", y_format=MONEY)
    sheet.chart(chart, columns=6)


def workings(book: Book) -> None:
    sheet = book.sheet("Workings", "Workings", "The points behind the charts")
    count = '=SUMPRODUCT(1*(spreads&quoted_spreads&upfronts<>""))'
    options = '="kind="&rate_kind&"; currency="&currency&"; "&rate_conventions'
    sheet.fields(
        "Constants and settings",
        Label("Basis points in 100%", "_bp", 10_000, format=decimals(0)),
        Label("Points in 100%", "_points", 100, format=decimals(0)),
        Label("Swaps' date, with no trade date", "_swap_day",
              date.fromisoformat(published.GRID_DATE), format=DATE),
        Formula("Quotes entered", "_count", count),
        Formula("Options of RATE_CURVE", "rate_options", options, width=24),
    )  # fmt: skip
    sheet.below()
    staircase(sheet, "Hazard", "fitted_t", "fitted_hazard", ROWS)
    sheet.beside()
    points = 40
    # Whole quarters, so that each is a standard tenor.
    years = f"=MAX(1,ROUND(4*MAX(curve_tenor)*[#]/{points},0))/4"
    spread = f"=[_bp]*CDS_SPREAD([{{}}],curve,{MARKET},holidays)"
    sheet.table(
        "Par spreads",
        Formula("Tenor (years)", "_years", years, format=decimals(2)),
        Formula("Spread (bp)", "_spreads", spread.format("_years"), format=BP),
        rows=points,
    )
    sheet.beside()
    sheet.table(
        "At the quotes",
        Formula("Spread (bp)", "_quoted", spread.format("fitted_t"), format=BP, needs="fitted_t"),
        rows=ROWS,
    )


def build(book: Book) -> None:
    curve(book)
    trade(book)
    rates(book)
    workings(book)
    book.about(
        "Bootstraps a hazard curve from one name's CDS quotes, and values a trade on it.",
        source=[
            "Contract terms follow the ISDA standard model.",
            f"Data: the SOFR swap rates of {published.GRID_DATE} in ISDA's test grid. The CDS "
            "quotes and the trade are made up.",
        ],
        use=[
            "On the Rates sheet, enter the day's swap quotes or par yields and say which they are. "
            "If you have zero rates, enter those beside them; one row gives a flat rate.",
            f"Enter up to {ROWS} tenors or maturity dates. Give each a par spread, or else its "
            "coupon and a quoted spread or a clean upfront (positive when the buyer pays). Then "
            "press Calibrate.",
            "The trade's value uses the calibrated curve. Its risk bootstraps the quotes again "
            "for each move, so it needs no Calibrate. It moves the quotes' par spreads.",
        ],
        conventions=[
            "With a trade date: quarterly Act/360 premiums, maturities by that date's roll rule, "
            "step-in the next day, accrual on default, and cash settlement after three business "
            "days. Without one: quarterly premiums on year fractions.",
            "The hazard is constant between maturities. Time is Act/365F, and default "
            "probabilities are risk-neutral.",
        ],
    )


def calibrate(ranges: Ranges) -> Outcome:
    market = (ranges[name] for name in ("recovery", "zero_curve", "trade_date", "holidays"))
    header, *rows = CDS_BOOTSTRAP(ranges["quotes"], *market)
    is_textbook = is_empty(ranges["trade_date"][0][0])
    if is_textbook and any(row[header.index("quoted_spread")] != "" for row in rows):
        raise InputError("A quoted spread is for a standard contract. Enter the trade date.")
    values = {name: [row[header.index(key)] for row in rows] for name, key in RESULTS.items()}
    contracts = "swaps on year fractions" if is_textbook else "standard contracts"
    return Outcome(
        values, f"Bootstrapped {len(rows)} quotes as {contracts}. {rows[0][header.index('note')]}"
    )


INPUTS = ("quotes", "recovery", "zero_curve", "trade_date", "holidays")
TEMPLATE = Template("cds", "Credit default swaps", build, Macro(calibrate, INPUTS, tuple(RESULTS)))
