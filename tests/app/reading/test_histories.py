"""Histories of share prices as vendors export them. All figures are simulated."""

from pathlib import Path

import numpy as np
import pytest

from tests.app.reading.outcomes import outcome_of

DAYS = np.busday_offset("2024-01-02", np.arange(70)).tolist()
RETURNS = np.random.default_rng(3).normal(0, 0.02, (2, len(DAYS)))
PRICES = dict(zip(("Alpha", "Beta"), (12 * np.exp(RETURNS.cumsum(1))).round(2), strict=True))
SHARES = {"Alpha": 40, "Beta": 25}
# In millions, from the first day and from the report on day 60.
DEBTS = {"Alpha": (900, 930), "Beta": (400, 380)}
REPORT = 60


def lines(header, row, firms=("Alpha",), order=1):
    """`row` is a format. Its `reported` is the debt on the days of a report, and else empty."""
    made = [header]
    for firm in firms:
        for i, day in list(enumerate(DAYS))[::order]:
            debt, price = DEBTS[firm][i >= REPORT], PRICES[firm][i]
            figures = {"price": price, "shares": SHARES[firm], "cap": price * SHARES[firm]}
            figures |= {"debt": debt, "reported": debt if i in (0, REPORT) else ""}
            figures |= {"beta": PRICES["Beta"][i], "beta_cap": PRICES["Beta"][i] * SHARES["Beta"]}
            made.append(
                row.format(firm=firm, day=day, serial=45_293 + (day - DAYS[0]).days, **figures)
            )
    return "\n".join(made) + "\n"


def run(table, flags="", debt=None):
    Path("table.csv").write_text(table, encoding="utf-8")
    if debt:
        Path("debt.csv").write_text(debt, encoding="utf-8")
    return outcome_of(f"firms table.csv --rate 0.03 {flags} {'--debt debt.csv' if debt else ''}")


def assert_is_clean(found, *firms):
    clean = run(lines("name,date,market_cap,debt", "{firm},{day},{cap},{debt}", firms))
    assert (found.status, clean.status) == ("ok", "ok"), found.message
    assert found.has_figures_of(clean)


@pytest.mark.parametrize("flags", ["", "--periods 252"])
@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Handelsdatum;Kurs;Aktien;Schulden", "{day:%d.%m.%Y};{price};{shares};{debt}"),
        ("When,price,shares,debt", "{day},{price},{shares},{debt}"),
        (",price,shares,debt", "{day:%d %b %Y},{price},{shares},{debt}"),
        ("Session,price,shares,debt", "{day:%Y%m%d},{price},{shares},{debt}"),
        ("Stamp,price,shares,debt", "{serial},{price},{shares},{debt}"),
        ("Time,price,shares,debt", "{day},{price},{shares},{debt}"),
        ("Period,price,shares,debt", "{day},{price},{shares},{debt}"),
        ("price,shares,debt,Period End", "{price},{shares},{debt},{day}"),
        ("Date,Open,High,Low,Close,Volume,Shares,Debt", "{day},1,99,1,{price},7,{shares},{debt}"),
        ("Date,Close,Adj Close,Shares,Debt", "{day},{price},{beta},{shares},{debt}"),
        ("Date,Close/Last,Change %,Shares (m),Debt ($m)", "{day},${price},1%,{shares},{debt}"),
        ("Dates,CUR_MKT_CAP,SHORT_AND_LONG_TERM_DEBT", "{day},{cap},{reported}"),
        ("date,PERMNO,PRC,SHROUT,Debt ($m)", "{day},101,{price},{shares}000,{reported}"),
        ("date,Report date,Market cap,Debt", "{day},2023-12-31,{cap},{debt}"),
        ("Fiscal date,Day,Market cap,Debt", "2023-12-31,{day},{cap},{debt}"),
    ],
)
def test_newest_first_under_any_header(header, row, flags):
    found = run(lines(header, row, order=-1), flags)
    clean = run(lines("date,market_cap,debt", "{day},{cap},{debt}"), flags)
    assert found.status == "ok", found.message
    assert found.has_figures_of(clean)


REPORTS = "".join(
    f"{firm},{day},{debt}\n"
    for firm, debts in DEBTS.items()
    for day, debt in zip(("2023-12-31", DAYS[REPORT]), debts, strict=True)
)


@pytest.mark.parametrize(
    "debt",
    [
        f"name,date,debt\n{REPORTS}",
        f"Company,Quarter end,Total debt ($m)\n{REPORTS}",
        f"Ticker,Period,Total debt\n{REPORTS}",
        f"tic,datadate,ltq\n{REPORTS}",
        f"date,Alpha,Beta\n2023-12-31,900,400\n{DAYS[REPORT]},930,380\n",
        f"Debt,2023-12-31,{DAYS[REPORT]}\nAlpha,900,930\nBeta,400,380\n",
        f"name,date,Debt ($bn)\nalpha,2023-12-31,0.9\nalpha,{DAYS[REPORT]},0.93\n"
        f"BETA,2023-12-31,0.4\nBETA,{DAYS[REPORT]},0.38\n",
    ],
)
def test_a_firm_to_a_column_with_debt_from_a_second_file(debt):
    table = lines("Market cap ($m)\ndate,Alpha,Beta", "{day},{cap},{beta_cap}")
    assert_is_clean(run(table, debt=debt), "Alpha", "Beta")


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("date,Alpha,Beta", "{day},{cap},{beta_cap}"),
        (",Alpha,Beta\nDates,CUR_MKT_CAP,CUR_MKT_CAP", "{day},{cap},{beta_cap}"),
        (",Alpha,,Beta,\nDate,Price,Shares,Price,Shares", "{day},{price},40,{beta},25"),
        (
            "Name,Alpha - MARKET VALUE,Beta - MARKET VALUE\nCode,A(MV),B(MV)",
            "{day},{cap},{beta_cap}",
        ),
        ("date,Alpha mcap,Beta mcap,Alpha return", "{day},{cap},{beta_cap},0.01"),
    ],
)
def test_firms_across_the_columns(header, row):
    assert_is_clean(run(lines(header, row), debt=f"name,date,debt\n{REPORTS}"), "Alpha", "Beta")


def test_prices_across_the_columns_are_not_taken_for_market_values():
    table = lines("date,Alpha,Beta", "{day},{price},{beta}")
    debt = "name,date,debt,shares\n" + "".join(
        f"{line},{SHARES[line.split(',')[0]]}\n" for line in REPORTS.splitlines()
    )
    assert '--map "price=*"' in run(table, debt=debt).remedies
    assert_is_clean(run(table, '--map "price=*"', debt), "Alpha", "Beta")
    assert run(table, debt=f"name,date,debt\n{REPORTS}").status == "warning"


def test_reports_on_rows_of_their_own():
    table = lines("name,date,market_cap,debt", "{firm},{day},{cap},", DEBTS)
    table += "Alpha,2023-12-31,,900\nBeta,2023-12-31,,400\n"
    for firm, (_, debt) in DEBTS.items():
        row = f"{firm},{DAYS[REPORT]},{PRICES[firm][REPORT] * SHARES[firm]},"
        table = table.replace(row, f"{row}{debt}")
    assert_is_clean(run(table), "Alpha", "Beta")


def test_debt_from_another_sheet():
    import openpyxl

    book = openpyxl.Workbook()
    prices = lines("name,date,market_cap", "{firm},{day},{cap}", DEBTS)
    for sheet, text in (
        (book.active, prices),
        (book.create_sheet("Debt"), f"name,date,debt\n{REPORTS}"),
    ):
        for line in text.splitlines():
            sheet.append(line.split(","))
    book.save("book.xlsx")
    for flags in ("", "--debt Debt"):
        assert_is_clean(outcome_of(f"firms book.xlsx --rate 0.03 {flags}"), "Alpha", "Beta")


def test_debt_in_another_currency_is_refused():
    table = lines("name,date,Market cap (USD m)", "{firm},{day},{cap}")
    found = run(table, debt=f"name,date,Debt (EUR m)\n{REPORTS}")
    assert found.status == "refused"
    assert "is in EUR" in found.message
    for remedy in found.remedies:
        assert_is_clean(run(table, remedy, f"name,date,Debt (EUR m)\n{REPORTS}"), "Alpha")
