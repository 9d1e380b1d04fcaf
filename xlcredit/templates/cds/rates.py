"""The sheet on which swap quotes become the curve that discounts every other sheet."""

from xlcredit.kit import DATE, Book, Chart, Formula, Input, Series, decimals, percent
from xlcredit.published.sources import cds as published
from xlcredit.templates._term_structures import ZERO_ROWS

HOLIDAY_ROWS = 30
_CURVE = 'RATE_CURVE(swap_quotes,IF(trade_date="",[_swap_day],trade_date),rate_options)'
_CHECK = (
    f'=IF(COUNTA(zero_rates)>0,"Unused",IF(LEFT(INDEX({_CURVE},2,6),7)="Warning",'
    '"Implausible","Plausible"))'
)


def _in_use(own: str, column: int) -> str:
    # RATE_CURVE's rows follow its header and the trade date. Rounding keeps the last digits,
    # which differ between processors, from passing for a changed input.
    built = f'IF([#]>COUNTA(swap_rates),"",ROUND(INDEX({_CURVE},[#]+2,{column}),12))'
    return f'=IF(COUNTA(zero_rates)>0,IF([{own}]="","",[{own}]),{built})'


def rates(book: Book) -> None:
    sheet = book.sheet("Rates", "Rates and holidays", "Swap quotes, and the curve that they give")
    tenors, quotes = zip(*published.SOFR, strict=True)
    sheet.table(
        "Market quotes",
        Input("Tenor", "swap_tenors", tenors),
        Input("Rate", "swap_rates", [quote / 100 for quote in quotes], format=percent(4)),
        rows=ZERO_ROWS,
        name="swap_quotes",
    )
    sheet.beside()
    sheet.table(
        "Or your own, continuous",
        Input("Years", "zero_years", []),
        Input("Zero rate", "zero_rates", [], format=percent(4)),
        rows=ZERO_ROWS,
    )
    sheet.beside()
    sheet.table("Holidays", Input("Date", "holidays", [], format=DATE), rows=HOLIDAY_ROWS)
    sheet.beside()
    sheet.table(
        "The curve in use",
        Formula("Years", "used_years", _in_use("zero_years", 3), format=decimals(4), needs=""),
        Formula("Zero rate", "used_rates", _in_use("zero_rates", 4), format=percent(4), needs=""),
        rows=ZERO_ROWS,
        name="zero_curve",
    )
    sheet.beside()
    sheet.fields(
        "The market quotes are",
        Input("Kind", "rate_kind", "ois", choices=("ois", "swap", "par"), width=16,
              note="Overnight swaps; deposits and swaps; Treasury par yields"),
        Input("Currency", "currency", "USD", choices=("USD", "EUR")),
        Input("Other conventions", "rate_conventions", None,
              note="Options of RATE_CURVE, such as spot_days=0"),
        Formula("The curve is from", "rate_source",
                '=IF(COUNTA(zero_rates)>0,"Your zero rates","The quotes")',
                note="Your own zero rates win if there are any"),
        Formula("The quotes look", "rate_check", _CHECK),
    )  # fmt: skip
    series = [Series("Zero rate", "used_years", "used_rates", "line and points")]
    sheet.chart(Chart("Zero rates", "Years", "Continuous", series, y_format=percent(1)), columns=6)
