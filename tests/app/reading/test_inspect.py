"""The account of a reading: on the terminal, in Python, in a sheet and in an output's record."""

import csv
from pathlib import Path

import pytest

import xlcredit
import xlcredit_udfs as x
from xlcredit.cli import main

QUOTES = "Spreads in bp\nName,Desk,1Y,5Y,1D Chg,LGD\nAlpha,North,45,165,2,75%\nSource: made up\n"
TABLES = {
    "cds": QUOTES,
    "pd": "Rating,n(0),1,2,3\nBB,512,0.63,1.93,3.46\nB,830,3.34,7.8,11.75\n",
    "firms": "name,Market cap ($bn),vol,Debt ($m),rf\nAlpha,48,35%,95000,4.5%\n",
    "rates": "observation_date,DGS1,DGS5\n2024-05-03,5.12,4.48\n",
    "bonds": "Anleihe;Fälligkeit;Kupon;Kurs\nA;2027-06-15;4,5%;98,2\nB;2031-06-15;5%;97,1\n",
    "loans": "loan,rating,balance,rate,maturity,lgd,stage\nL1,BB,1000,5%,2029-06-30,45%,1\n",
    "book": "Obligor,EAD,PD,LGD\nMills,5000000,0.3%,45%\nMotors,3000000,2%,25%\n",
    "transitions": "from,A,B,D\nA,0.9,0.09,0.01\nB,0.1,0.8,0.1\nD,0,0,1\n",
}


def saved(text):
    Path("table.csv").write_text(text, encoding="utf-8")
    return "table.csv"


@pytest.mark.parametrize("kind", TABLES)
def test_each_kind_of_table_is_recognised(kind):
    found = xlcredit.inspect(saved(TABLES[kind]))
    assert (found.kind, found.warnings, found.failures) == (kind, [], [])
    assert main(["inspect", "table.csv", "--as", kind, "--strict"]) == 0


def test_a_column_headed_rate_is_taken_for_interest_rates():
    assert xlcredit.inspect(saved("tenor_years,rate\n1,0.0026\n2,0.005\n5,0.017\n")).kind == "rates"


def test_every_column_and_note_is_accounted_for():
    entries = {row["text"]: row for row in xlcredit.inspect(saved(QUOTES)).records()}
    assert {text: row["role"] for text, row in entries.items() if text} == {
        "Name": "name",
        "Desk": "left out",
        "1Y": "spread at 1Y",
        "5Y": "spread at 5Y",
        "1D Chg": "left out",
        "LGD": "lgd",
        "Spreads in bp": "unit",
        "Source: made up": "left out",
    }
    assert (entries["5Y"]["unit"], entries["LGD"]["unit"]) == ("bp", "percent")
    assert "a change" in entries["1D Chg"]["why"]


def test_a_formula_and_an_output_give_the_same_account():
    rows = [[*row, *[None] * (6 - len(row))] for row in csv.reader(QUOTES.splitlines())]
    in_sheet = [row[1:4] for row in x.CREDIT_READ(rows)[1:]]
    in_file = xlcredit.inspect(saved(QUOTES)).to_frame()[["text", "role", "unit"]]
    assert in_sheet == in_file.to_numpy().tolist()
    assert main(["bootstrap", "table.csv", "--out", "out.csv"]) == 0
    assert "5Y = spread at 5Y (bp); 1D Chg = left out" in Path("out.csv").read_text()


def test_an_account_can_be_saved_but_not_over_its_table():
    found = xlcredit.inspect(saved(QUOTES))
    found.save("account.csv")
    assert "column D,5Y,spread at 5Y,bp" in Path("account.csv").read_text()
    with pytest.raises(xlcredit.CreditError):
        found.save("table.csv")
    assert Path("table.csv").read_text() == QUOTES


def test_the_exit_status_tells_of_failures_and_with_strict_of_warnings(capsys):
    saved("name,1Y,5Y,Salvage\nAlpha,45,165,0.25\n")
    assert (main(["inspect", "table.csv"]), main(["inspect", "table.csv", "--strict"])) == (0, 1)
    assert "Warning: 'Salvage' may be the recovery" in capsys.readouterr().out
    assert main(["inspect", "table.csv", "--strict", "--map", "recovery=Salvage"]) == 0
    assert main(["inspect", saved("name,1Y,5Y\nAlpha,45,165\nBeta,50,oops\n")]) == 1


def test_a_formula_carries_a_warning_whose_remedy_works():
    quotes = [["name", "1Y", "5Y", "1M Foo"], ["Alpha", 45, 165, 3]]
    warned, settled = (
        x.CDS_BOOTSTRAP(quotes, 0.4, 0.03, **options) for options in ({}, {"map": "ignore=1M Foo"})
    )
    assert "the option map=ignore=1M Foo" in str(warned)
    assert "Warning" not in str(settled)
    assert [row[:3] for row in warned] == [row[:3] for row in settled]
    assert all(row[2] != "warning" for row in x.CREDIT_READ(quotes, "map=ignore=1M Foo"))


@pytest.mark.parametrize(
    ("choice", "words"),
    [
        ("spread", "not of the form ROLE=COLUMN"),
        ("colour=1Y", "no role 'colour'"),
        ("recovery=Nowhere", "no column 'Nowhere'"),
        ("recovery=North", "no column 'North'"),
    ],
)
def test_a_map_that_cannot_be_followed_is_refused(choice, words, capsys):
    assert main(["bootstrap", saved(QUOTES), "--map", choice]) == 2
    assert words in capsys.readouterr().err


def test_a_map_settles_a_table_whose_headers_say_nothing():
    saved("a,b,c,d\nAlpha,12,0.45,25\nAlpha,60,1.65,25\n")
    roles = {"name": "a", "tenor": "b:months", "spread": "c:percent", "recovery": "d:percent"}
    rows = xlcredit.bootstrap("table.csv", map=roles).records()
    figures = [row[name] for row in rows for name in ("tenor", "spread", "recovery")]
    assert figures == pytest.approx([1, 0.0045, 0.25, 5, 0.0165, 0.25])
    assert {row["status"] for row in rows} == {"ok"}


def test_a_header_of_two_rows_names_the_curves():
    table = ",Alpha,,Beta,\nTenor,Bid,Ask,Bid,Ask\n1Y,40,50,90,99\n5Y,160,170,200,210\n"
    names = {row["name"] for row in xlcredit.bootstrap(saved(table)).records()}
    assert names == {"Alpha Bid", "Alpha Ask", "Beta Bid", "Beta Ask"}
    asks = xlcredit.bootstrap("table.csv", column="ask").records()
    assert [(row["name"], row["spread"]) for row in asks if row["tenor"] == 5] == [
        ("Alpha Ask", pytest.approx(0.017)),
        ("Beta Ask", pytest.approx(0.021)),
    ]
