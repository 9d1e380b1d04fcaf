"""The columns of a loan tape, under the headers that lenders give them."""

from xlcredit_udfs.reading.gate import Plausible
from xlcredit_udfs.reading.records import Column, Kind

_OTHER_UNIT = "it is probably not in the unit of the other rows"
_RATES = Plausible(0.001, 0.6, _OTHER_UNIT, _OTHER_UNIT, "%")
_PLAUSIBLE = {
    "rate": _RATES,
    "effective_rate": _RATES,
    "lgd": Plausible(0.01, 1, _OTHER_UNIT, _OTHER_UNIT, "%"),
}


def _column(name: str, kind: Kind, aliases: str = "") -> Column:
    """Only the balance is needed of every loan: one in default has no use for a schedule."""
    phrases = tuple(filter(None, map(str.strip, aliases.split(","))))
    return Column(name, phrases, kind, name == "balance", _PLAUSIBLE.get(name))


# fmt: off
COLUMNS = (
    _column("loan", "text", """loan id, loan number, loan no, loan ref, facility id, facility,
        account id, account number, account, contract id, contract, id, reference"""),
    _column("name", "text", "borrower, borrower name, customer"),
    _column("rating", "text", """current rating, rating now, internal rating, credit rating,
        risk rating, risk grade"""),
    _column("curve", "text", "curve name, pd curve"),
    _column("balance", "money", """outstanding balance, current balance, outstanding,
        outstanding principal, principal balance, loan balance, unpaid principal balance, upb,
        gross balance, principal, drawn, drawn balance, gross carrying amount, carrying amount,
        exposure, ead, exposure at default, amount, notional"""),
    _column("rate", "rate", "interest rate, int rate, contract rate, loan rate, coupon, apr"),
    _column("maturity", "time", """maturity date, remaining term, remaining life,
        remaining maturity, residual maturity, years to maturity, months to maturity,
        remaining years, remaining months, remaining days, years left, months left, end date,
        life, years, months, term, tenor, t"""),
    _column("frequency", "text", """payment frequency, repayment frequency, payments per year,
        coupon frequency, interest frequency, instalment frequency, installment frequency,
        pay freq, payment freq, pmt freq, freq, periodicity"""),
    _column("repayment", "text", """repayment type, repayment profile, repayment method,
        amortisation, amortization, amortisation type, amortization type, schedule, profile,
        structure, style, loan type, type, kind"""),
    _column("lgd", "fraction", "loss given default"),
    _column("recovery", "fraction"),
    _column("effective_rate", "rate", "eir, effective interest rate"),
    _column("stage", "text", """ifrs 9 stage, ifrs9 stage, ifrs stage, current stage,
        impairment stage, ecl stage, staging"""),
    _column("in_default", "text", "default flag, defaulted, is default, credit impaired"),
    _column("days_past_due", "number", """dpd, days overdue, days in arrears, arrears days,
        days late, days delinquent"""),
    _column("origination_pd", "probability", """pd at origination, orig pd, original pd,
        initial pd, pd at inception"""),
    _column("origination_rating", "text", """rating at origination, orig rating, original rating,
        initial rating, rating at inception, origination grade, initial grade"""),
    _column("as_of", "date", "as of date, reporting date, report date, valuation date"),
    # These are read only to see that they do not change the meaning of the others.
    _column("currency", "text", "ccy, loan currency"),
    _column("origination_date", "text", "start date, drawdown date, issue date, seasoning"),
    _column("undrawn", "text", "undrawn amount, undrawn commitment, unused commitment, ccf"),
)
# fmt: on
