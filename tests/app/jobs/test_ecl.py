import csv
import pickle
from datetime import date
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import xlcredit
from xlcredit.cli import main
from xlcredit.jobs.ecl import job

FITS = [
    ["name", "model", "x0", "a", "sigma"],
    *(["BBB", "bc", 3.6, 0.3, 1], ["BB", "bc", 2.86, 0.24, 1], ["B", "bc", 2.07, 0.23, 1]),
]
SCENARIOS = [
    ["name", "weight", "z1", "z2"],
    *(["up", 0.3, 1, 0.5], ["base", 0.4, 0, 0], ["down", 0.3, -2, -1]),
]
LOAN = {"rating": "B", "balance": 1e6, "rate": 0.06, "maturity": 5}
LOAN |= {"frequency": "annual", "repayment": "annuity", "lgd": 0.45}


def tape(*changes):
    """A loan for each set of changes to the usual one."""
    loans = [{"loan": f"L{i}", **LOAN, **each} for i, each in enumerate(changes)]
    header = list(dict.fromkeys(name for loan in loans for name in loan))
    return [header, *([loan.get(name) for name in header] for loan in loans)]


def run(*changes, curves=FITS, **flags):
    return xlcredit.ecl(tape(*changes), curves, **flags).records()


def write(path, rows):
    with open(path, "w", newline="") as file:
        csv.writer(file).writerows(rows)


def test_an_annuity_under_three_scenarios():
    """The figures were computed apart from this package."""
    first, second = run({"stage": 1}, {"stage": 2}, scenarios=SCENARIOS)
    names = "ecl", "ecl_up", "ecl_base", "ecl_down"
    expected = [15235.426355, 2887.702142, 7669.180058, 37671.478963]
    assert [first[name] for name in names] == pytest.approx(expected, abs=1e-4)
    expected = [57923.723954, 38137.705214, 47977.046714, 90971.979014]
    assert [second[name] for name in names] == pytest.approx(expected, abs=1e-4)
    assert run({}, lifetime=True)[0]["ecl"] == pytest.approx(54286.271938, abs=1e-4)


def by_lost_cash_flows(repayment, frequency, maturity, rate):
    """With no recovery, a default loses each later payment: a route that needs no exposures."""
    t = np.arange(maturity, 1e-9, -1 / frequency)[::-1]
    growth, owed, loss = 1 + rate / frequency, 1e6, 0
    level = owed / sum(growth**-k for k in range(1, len(t) + 1))
    for day in t:
        interest = owed * (growth - 1)
        principal = {"bullet": 0, "linear": 1e6 / len(t), "annuity": level - interest}[repayment]
        principal = owed if day == t[-1] else principal
        pd = xlcredit.BC_PD(day, 2.07, 0.23, 1)
        loss += pd * (interest + principal) * growth ** (-frequency * day)
        owed -= principal
    return loss


@pytest.mark.parametrize("repayment", ["bullet", "linear", "annuity"])
def test_every_schedule_agrees_with_its_lost_cash_flows(repayment):
    terms = [(12, 30, 0.07), (4, 7.3, 0.05), (2, 0.2, 0.03), (1, 4, 0), (12, 2, -0.004)]
    changes = [
        {"frequency": f, "maturity": t, "rate": r, "repayment": repayment, "lgd": 1}
        for f, t, r in terms
    ]
    expected = [by_lost_cash_flows(repayment, *each) for each in terms]
    assert [row["ecl_lifetime"] for row in run(*changes)] == pytest.approx(expected, rel=1e-10)


def test_a_loans_periods_are_those_of_the_worksheet_function():
    loan = {"maturity": 2.6, "frequency": "quarterly", "effective_rate": 0.08}
    result = xlcredit.ecl(tape(loan), FITS, SCENARIOS)
    periods, row = result.periods("L0"), result.records()[0]
    exposure = periods[periods.scenario == "up"][["t", "exposure"]]
    curve = xlcredit.CREDIT_CURVE("bc", sorted([*exposure.t, 1, 2]), [2.07, 0.23, 1])
    sheet = dict(xlcredit.CREDIT_ECL(curve, exposure.values.tolist(), 0.45, 0.08, "", SCENARIOS))
    for name in ("ecl_12m", "ecl_lifetime"):
        assert (periods[name] * periods.weight).sum() == pytest.approx(row[name], rel=1e-10)
        assert sheet[name] == pytest.approx(row[name], rel=1e-10)


@pytest.mark.parametrize(
    ("today", "end", "years"),
    [
        (date(2024, 12, 31), date(2029, 12, 31), 5),
        (date(2024, 12, 31), date(2027, 2, 28), 26 / 12),
        (date(2024, 6, 30), date(2029, 12, 31), 5.5),
        (date(2024, 2, 28), date(2025, 2, 28), 1),
        (date(2024, 12, 31), date(2025, 3, 15), (2 + 15 / 31) / 12),
    ],
)
def test_a_maturity_date_counts_by_the_calendar(today, end, years):
    assert run({"maturity": end}, date=today)[0]["maturity"] == pytest.approx(years, abs=1e-12)


def test_the_rules_give_the_stages():
    usual = {"days_past_due": 0, "origination_rating": "B"}
    cases = [
        ({}, 1),
        ({"days_past_due": 30}, 1),
        ({"days_past_due": 31}, 2),
        ({"days_past_due": 90}, 3),
        ({"origination_rating": "BB"}, 2),
        ({"origination_pd": 0.02, "origination_rating": "BB"}, 1),
        ({"origination_pd": 0.01}, 2),
        ({"rating": "BB", "origination_rating": "BBB"}, 1),  # under the floor
        ({"rating": "D", "rate": None, "maturity": None}, 3),
        ({"stage": "Stage 2"}, 2),
        ({"default flag": "Y"}, 3),
        ({"default flag": False}, 1),
    ]
    changes = [usual | each for each, _ in cases]
    rows = run(*changes)
    assert [(row["stage"], row["status"]) for row in rows] == [(each, "ok") for _, each in cases]
    assert rows[3]["ecl"] == rows[8]["ecl"] == 450_000
    assert rows[2]["ecl"] == rows[2]["ecl_lifetime"] > rows[1]["ecl"] == rows[1]["ecl_12m"]
    loose = run(*changes, stage2_days=45, stage3_days=180, pd_ratio=3, pd_floor=0)
    assert [row["stage"] for row in loose] == [1, 1, 1, 2, 2, 1, 1, 2, 3, 2, 3, 1]


def test_doubtful_stages_and_repeated_ids_are_warnings():
    rows = run({"stage": 1, "days_past_due": 120}, {}, {"stage": 1, "loan": "L0"})
    assert [row["status"] for row in rows] == ["warning"] * 3
    assert "the rules give 3" in rows[0]["diagnostics"]
    assert "no days past due" in rows[1]["diagnostics"]
    assert "same id" in rows[2]["diagnostics"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"rating": "BB+"}, "no curve for 'BB+'"),
        ({"rating": None}, "no rating"),
        ({"origination_rating": "AA"}, "at origination"),
        ({"balance": "lots"}, "not a number"),
        ({"balance": -5}, "0 or more"),
        ({"lgd": 45}, "4500%"),
        ({"lgd": None}, "no lgd"),
        ({"rate": None}, "no rate"),
        ({"rate": 6}, "600%"),
        ({"maturity": 0}, "has matured"),
        ({"maturity": "soon"}, "'soon'"),
        ({"frequency": 5}, "frequency '5'"),
        ({"frequency": None}, "no frequency"),
        ({"repayment": "amortising"}, "bullet, linear or annuity"),
        ({"stage": 4}, "1, 2 or 3"),
    ],
)
def test_a_bad_loan_fails_alone(change, words):
    bad, *others = run(change, {}, {}, {})
    assert (bad["status"], bad["ecl"]) == ("failed", None)
    assert words in bad["diagnostics"]
    assert [row["ecl"] for row in others] == pytest.approx([10536.209855] * 3)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ([{"maturity": 36}, {"maturity": 60}], "may be in months"),
        ([{"frequency": 3}, {"frequency": 12}], "months between payments"),
        ([{"maturity": date(2030, 1, 1)}], "--date"),
        ([{"ccy": "EUR"}, {"ccy": "JPY"}], "EUR, JPY"),
        ([{"balance": "€100"}, {"balance": "$100"}], "one currency at a time"),
        ([{"remaining term": 2}], "may be the original term"),
        ([{"as of": date(2024, 1, 1)}, {"as of": date(2025, 1, 1)}], "2 reporting dates"),
    ],
)
def test_a_tape_that_could_be_read_two_ways_is_refused(changes, words):
    with pytest.raises(xlcredit.CreditError, match=words):
        run(*changes)


def test_a_tape_in_a_lenders_own_words():
    header = ["Facility ID", "Type", "Grade", "Drawn", "Undrawn", "Coupon (%)", "Term (months)"]
    loan = ["F1", "Term loan", "B", "1,000,000", 5000, 6, 60]
    result = xlcredit.ecl([header, loan], FITS, lgd="45%", repayment="annuity")
    assert result.records()[0]["ecl"] == pytest.approx(10536.209855)
    assert "Assumed annual" in result.notes[0]
    assert "play no part: Sector" in xlcredit.ecl(tape({"Sector": "Steel"}), FITS).notes[0]
    assert "leave out 'Undrawn'" in result.notes[0]
    with pytest.raises(xlcredit.CreditError, match="may be the original term"):
        xlcredit.ecl([[*header, "Start date"], [*loan, "2021-03-01"]], FITS, lgd=0.45)


def renamed(rows, **headers):
    return [[headers.get(name, name) for name in rows[0]], *rows[1:]]


def test_schedules_under_unknown_headers_are_found_by_their_words():
    rows = renamed(tape({"frequency": "monthly", "type": "Term loan"}), repayment="Tilgung")
    expected = run({"frequency": "monthly"})[0]
    assert xlcredit.ecl(rows, FITS).records() == [expected]
    rows = renamed(rows, frequency="Reset")
    (row,) = xlcredit.ecl(rows, FITS).records()
    assert (row["ecl"], row["status"]) == (expected["ecl"], "warning")
    assert xlcredit.ecl(rows, FITS, map="frequency=Reset").records() == [expected]


@pytest.mark.parametrize(
    ("header", "cell", "role"),
    [
        ("Arrears", 120, "days_past_due"),
        ("Status", "Defaulted", "in_default"),
        ("Bucket", "Stage 3", "stage"),
    ],
)
def test_a_column_that_may_decide_the_stage_is_not_dropped_silently(header, cell, role):
    loans = [{header: cell}]
    assert f"may be the {role}" in run(*loans)[0]["diagnostics"]
    assert run(*loans, strict=True)[0]["status"] == "failed"
    assert run(*loans, map=f"{role}={header}")[0]["ecl"] == 450_000
    assert run(*loans, map=f"ignore={header}")[0]["status"] == "ok"


def test_points_between_thousands_hold_for_the_whole_column():
    rows = run({"balance": "2.500.000"}, {"balance": "400.000"}, {"balance": "750"})
    assert [row["balance"] for row in rows] == [2_500_000, 400_000, 750]


def test_the_map_settles_months():
    loans = [{"maturity": 60, "frequency": 6}, {"maturity": 12, "frequency": 12}]
    rows = run(*loans, map=["maturity=maturity:months", "frequency=frequency:months"])
    assert rows == run({"frequency": 2}, {"maturity": 1})
    assert run({"maturity": 60}, map="maturity=maturity:years")[0]["maturity"] == 60
    assert "may be months" in run(*({"maturity": t} for t in (12, 18, 24)))[0]["diagnostics"]


def test_titles_and_subtotals_of_a_printed_tape():
    header, first, second = tape({"loan": "Total"}, {"maturity": date(2029, 12, 31)})
    titles = [["Reporting date", date(2024, 12, 31)], ["Amounts in EUR thousands"], []]
    rows = [*titles, header, first, ["Subtotal", None, 1e6], second, ["Total", None, 2e6]]
    result = xlcredit.ecl(rows, FITS)
    assert [row["ecl"] for row in result.records()] == pytest.approx([10536.209855] * 2)
    assert "in EUR thousands" in result.notes[0]
    with pytest.raises(xlcredit.CreditError, match="is as of 2024-12-31"):
        xlcredit.ecl(rows, FITS, date="2025-12-31")


def test_doubts_about_the_curves_and_scenarios_reach_the_loans():
    scale = [["grade", "Stressed default rate"], ["A", "0.5%"], ["B", "4%"]]
    assert "'Stressed'" in run({}, curves=scale)[0]["diagnostics"]
    cases = renamed(SCENARIOS, weight="Draft weight")
    assert run({}, scenarios=cases, strict=True)[0]["status"] == "failed"


def test_a_loan_named_like_a_rating_does_not_take_its_curve():
    rows = run({"name": "BB", "rating": "B+"}, {"name": "BBB"})
    assert [row["curve"] for row in rows] == [None, "B"]


def test_names_find_risk_neutral_curves_with_a_warning():
    curves = xlcredit.bootstrap([["name", "1Y", "5Y"], ["Mills", "120bp", "150bp"]])
    result = xlcredit.ecl(tape({"name": "mills"}), curves)
    (row,) = result.records()
    assert (row["curve"], row["status"]) == ("Mills", "warning")
    assert "risk-neutral" in row["diagnostics"]
    assert "risk-neutral" in result.notes[-1]
    assert row["pd_12m"] == pytest.approx(0.02, rel=0.02)


def test_a_loan_that_outlives_its_curve_fails_alone():
    """Merton's PD is for default at one date, and falls once the assets outgrow the debt."""
    names = xlcredit.models()["solvency_merton"]
    merton = [["name", "model", *names], ["B", "solvency_merton", 0.3, 0.1, 0.2]]
    short, long = run({"maturity": 2}, {"maturity": 10}, curves=merton, scenarios=SCENARIOS)
    assert (short["status"], long["status"]) == ("ok", "failed")
    assert "falls" in long["diagnostics"]


def test_a_master_scale_has_a_constant_hazard():
    result = xlcredit.ecl(tape({}), [["grade", "PD"], ["A", "0.5%"], ["B", "4%"]])
    assert result.records()[0]["pd_lifetime"] == pytest.approx(1 - 0.96**5)
    assert "for one year" in result.notes[1]


def test_a_transition_matrix_serves_as_the_curves():
    matrix = [["from", "A", "B", "D", "NR"], ["A", 90, 5, 0, 5], ["B", 5, 80, 5, 10]]
    (row,) = run({}, curves=matrix)
    assert row["pd_lifetime"] == pytest.approx(xlcredit.TRANSITION_PD(5, matrix)[2][1])
    assert "are 0 for A." in xlcredit.ecl(tape({"rating": "A"}), matrix).notes[1]
    assert run({}, curves=matrix, withdrawn="stay")[0]["pd_12m"] == pytest.approx(0.05)
    remarks = [[*matrix[0], "Remarks"], [*matrix[1], "thin"], [*matrix[2], None]]
    assert run({}, curves=remarks) == [row]
    own = renamed(matrix, D="Lost", NR="Repaid")
    assert run({}, curves=own, map=["curves.default=Lost", "curves.withdrawn=Repaid"]) == [row]


BOOK = [{"stage": 1 + i % 3, "rating": ("B", "BBB")[i % 2], "maturity": 1 + i} for i in range(12)]
BOOK += [{"stage": 1, "rating": "AA", "balance": 777}]


def test_the_totals_add_up_and_say_what_they_leave_out():
    result = xlcredit.ecl(tape(*BOOK), FITS, SCENARIOS)
    loans, totals = result.to_frame(), result.totals()
    sums = totals.groupby("by").ecl.sum().drop("left out")
    assert list(sums.index) == ["rating", "scenario", "stage", "total"]
    assert sums.tolist() == pytest.approx([loans.ecl.sum()] * 4, rel=1e-13)
    assert totals.set_index("by").ecl_down["total"] == pytest.approx(loans.ecl_down.sum())
    assert totals[totals.by == "rating"].group.tolist() == ["BBB", "B"]
    assert totals.iloc[-1][["loans", "balance"]].tolist() == [1, 777]
    assert "leave out 1 of 13 loans" in repr(result)


def test_the_command_writes_loans_and_totals(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, rows in (("loans", tape(*BOOK)), ("fits", FITS), ("cases", SCENARIOS)):
        write(f"{name}.csv", rows)
    command = ["ecl", "loans.csv", "--curves", "fits.csv", "--scenarios", "cases.csv"]
    expected = xlcredit.ecl("loans.csv", "fits.csv", "cases.csv").to_frame().ecl.sum()
    monkeypatch.setattr(job, "_LOANS_A_CHUNK", 5)
    assert main([*command, "--jobs", "1", "--explain", "L1", "--out", "out.csv"]) == 1
    printed = capsys.readouterr()
    assert "period_pd" in printed.out
    assert "with a balance of 777.00" in printed.out
    assert "L12 failed" in printed.err
    totals = list(csv.DictReader(Path("out_totals.csv").read_text().splitlines()))
    assert float(totals[-2]["ecl"]) == pytest.approx(expected, rel=1e-13)
    assert main([*command, "--jobs", "1", "--out", "out.xlsx"]) == 1
    book = openpyxl.load_workbook("out.xlsx")
    assert book.sheetnames == ["Results", "Totals", "About"]
    assert list(book["Totals"].values)[-2][5] == float(totals[-2]["ecl"])


def test_a_chunk_can_go_to_another_process():
    whole = job.EclJob.read(tape(*BOOK), FITS, SCENARIOS)
    sent = pickle.loads(pickle.dumps(whole.part(slice(11, 13))))
    assert sent.rows() == [pytest.approx(row) for row in whole.rows()[11:]]


def test_the_totals_never_replace_an_input(tmp_path):
    write(tmp_path / "out_totals.csv", FITS)
    result = xlcredit.ecl(tape({}), tmp_path / "out_totals.csv")
    with pytest.raises(xlcredit.CreditError, match="out_totals"):
        result.save(tmp_path / "out.csv")


def test_strict_totals_leave_out_the_loans_with_warnings():
    totals = xlcredit.ecl(tape({"stage": 1}, {"balance": 5}), FITS, strict=True).totals()
    assert totals.iloc[-1][["loans", "balance"]].tolist() == [1, 5]
