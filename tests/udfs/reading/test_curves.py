from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from xlcredit_engine.errors import CreditError, DomainError, InputError
from xlcredit_udfs.options import Options
from xlcredit_udfs.reading.curves import read_curves, read_one_curve
from xlcredit_udfs.reading.hints import READER_SETTINGS, Hints
from xlcredit_udfs.text import Percent

FILE = Hints(source="file")
PDS = [[0.01, 0.025, 0.06], [0.04, 0.09, 0.2]]


def cells(text):
    """Rows are split by / and cells by |, all as text."""
    return [row.split("|") for row in text.split(" / ")]


def turned(grid):
    return [list(column) for column in zip(*grid, strict=True)]


@pytest.mark.parametrize(
    "text",
    [
        "rating|1|2|5 / BB|1|2.5|6 / B|4|9|20",
        "|5Y|1Y|24M / BB|.06|.01|.025 / B|.2|.04|.09",
        "Years|Year 1|Year 2|Year 5 / BB|1%|2,5 %|6% / B|4%|9%|20%",
        "Klasse|1|2|5 / BB|1|2,5|6 / B|4|9|20",
        "rating|1|2|5 / BB|1%|2.5|6 / B|4%|9|20",
        "rating|1|2|5 / BB|1%|2.5%|6% / B|4|9|20",
        "Months|12|24|60 / BB|1|2.5|6 / B|4|9|20",
        "Default rates (bp) /  / As of|2024-05-03 / ||| / rating|1|2|5 / BB|100|250|600 / "
        "B|400|900|2000 / Source: an agency|2024 / Withdrawn ratings are left out",
        "Rating|Year|| / |1|2|5 / BB|1|2.5|6 / B|4|9|20",
        "Rating|Year|Year|Year / Rating|1|2|5 / BB|1|2.5|6 / B|4|9|20",
        "|Horizon (months)|| / Rating|12|24|60 / BB|1|2.5|6 / B|4|9|20",
        "rating|1|2|5 / |bp|bp|bp / BB|100|250|600 / B|400|900|2000",
        "|rating||1|2|5 / | BB ||1|2.5|6 / ||||| / |B||4|9|20",
        "rating|1|2|5 / BB|1|2.5|6 / rating|1|2|5 / B|4|9|20",
        "rating|1|2|5 / BB|1|2.5|6 / B|4|9|20 / Total|5|11.5|26 / -----",
        "|rating|issuers|pd_1y|pd_2y|pd_5y|spread_5y / 0|BB|70|1|2.5|6|99 / 1|B|50|4|9|20|300",
        "Recovery|40 / Horizon|5 / rating|1|2|5 / BB|1|2.5|6 / B|4|9|20",
        "Year|BB|B / 1|1|4 / 2|2.5|9 / 5|6|20",
        "Rating|BB|B / 5|6|20 / 1|1|4 / 2|2.5|9",
        "A title / |BB|B / 1Y|1|4 / 2Y|2.5|9 / 5Y|6|20 / Note: simulated",
        "Year|Cumulative PD (bp)| / |BB|B / 1|100|400 / 2|250|900 / 5|600|2000",
        "|Cumulative PD (bp)| / Year|BB|B / 1|100|400 / 2|250|900 / 5|600|2000",
        "Year|BB|B / |bp|% / 1|100|4 / 2|250|9 / 5|600|20",
        "t|BB|B|remark / 0|0|0| / 1|1|4|low / 2|2.5|9| / 5|6|20|",
        "name|tenor|pd / BB|1|1 / B|1|4 / BB|2|2.5 / B|2|9 / BB|5|6 / B|5|20",
        "PD (%)|Term|Issuer / 1|1y|BB / 2.5|2y| / 6|5y|bb / 4|1y|B / 9|2y|B / 20|5y|B",
        "BB|1|1 / BB|2|2.5 / BB|5|6 / B|1|4 / B|2|9 / B|5|20",
        "Nom|Durée|Taux / BB|1|1 / BB|2|2,5 / BB|5|6 / B|1|4 / B|2|9 / B|5|20",
    ],
)
@pytest.mark.parametrize("hints", [Hints(), FILE])
def test_every_layout_gives_the_same_curves(text, hints):
    table = read_curves(cells(text), "pd", hints)
    assert (table.names, table.problems) == (["BB", "B"], ["", ""])
    assert_allclose(table.t, [1, 2, 5])
    assert_allclose(table.values, PDS)


@pytest.mark.parametrize("turn", [list, turned])
@pytest.mark.parametrize(
    ("t", "values", "quantity", "per"),
    [
        ([5], [0.05], "pd", 1),
        ([1, 5], [0.01, 0.05], "pd", 1),
        ([0.5, 1], [0.25, 0.5], "pd", 1),
        ([1, 2, 3], [3, 8, 12], "pd", 100),
        ([0.2548, 1.0137, 2.0137], [0.001, 0.01, 0.03], "pd", 1),
        ([1, 3, 5], [0.03, 0.02, 0.01], "probability", 1),
        ([1, 5], [100, 150], "spread", 1e4),
        ([1, 3, 5], [100, 120, 150], "spread", 1e4),
        ([1, 3, 5], [0.64, 0.55, 0.49], "spread", 1),
        ([1, 3, 5], [-0.005, 0, 0.01], "rate", 1),
        ([1, 3, 5], [0.5, 2.1, 4], "rate", 100),
    ],
)
def test_headerless_pairs(t, values, quantity, per, turn):
    table = read_one_curve(turn([t, values]), quantity)
    assert_allclose(table.t, t)
    assert_allclose(table.values[0], np.divide(values, per))


@pytest.mark.parametrize("turn", [list, turned])
def test_headerless_block(turn):
    assert_allclose(read_curves(turn([[1, 2, 5], *PDS]), "pd").values, PDS)


@pytest.mark.parametrize("turn", [list, turned])
@pytest.mark.parametrize("header", ["t|barrier|target_pd|model_pd", "t|hazard|survival|pd"])
def test_one_of_our_own_tables(header, turn):
    grid = [header.split("|"), [1.0, -2.0, 0.5, 0.01], [2.0, -3.0, 0.6, 0.02]]
    assert_allclose(read_one_curve(turn(grid), "pd").values, [[0.01, 0.02]])


def test_dates_and_remarks_beside_our_own_tenors_do_not_split_the_curve():
    grid = cells("t|date|pd|status / 1.01|2025-06-20|.01|ok / 2.01|2026-06-20|.02|floored")
    assert_allclose(read_one_curve(grid, "pd").t, [1.01, 2.01])


@pytest.mark.parametrize(
    "text",
    [
        "date|ticker|name|coupon|cds_recovery|par_spread_1y|par_spread_5y / "
        "13/02/2024|F|Ford|100|40|60|200 / 01/03/2024|F|Ford|100|35|65|210",
        "name|date|tenor_years|spread_bp|recovery / Ford|2024-02-13|1|60|.4 / "
        "Ford|2024-02-13|5|200|.4 / Ford|2024-03-01|5|210|.35 / Ford|2024-03-01|1|65|.35",
        "Tenor|Ford|Ford / Date|2024-02-13|2024-03-01 / 1Y|60|65 / 5Y|200|210 / Recovery|40%|35%",
    ],
)
def test_histories_with_recovery(text):
    table = read_curves(cells(text), "spread", FILE)
    assert table.names == ["Ford", "Ford"]
    assert table.dates == [date(2024, 2, 13), date(2024, 3, 1)]
    assert_allclose(table.values, [[0.006, 0.02], [0.0065, 0.021]])
    assert_allclose(table.extras["recovery"], [0.4, 0.35])


@pytest.mark.parametrize("header", [[], [[None, "x", "y"]]])
def test_a_block_with_uneven_times(header):
    table = read_curves(header + turned([[0.31, 1.06, 5.07], *PDS]), "pd")
    assert_allclose(table.t, [0.31, 1.06, 5.07])
    assert_allclose(table.values, PDS)


def test_numbers_as_names_in_a_long_table():
    table = read_curves(cells("permno|t|pd / 71|1|.1 / 71|2|.2 / 72|1|.2 / 72|2|.3"), "pd")
    assert (table.names, table.problems) == (["71", "72"], ["", ""])


def test_seniority_tells_curves_apart():
    grid = cells("name|tier|tenor|spread / X|SNR|1|100 / X|SNR|5|150 / X|SUB|1|200 / X|SUB|5|300")
    assert read_curves(grid, "spread").names == ["X SNR", "X SUB"]


def test_a_ticker_in_brackets_is_no_unit():
    table = read_curves(cells("name|1|5 / Oil (BP)|.01|.02 / Gas (bp)|100|200"), "spread")
    assert_allclose(table.values, [[0.01, 0.02]] * 2)


def test_names_that_look_like_units_or_tenors():
    for text in ("name|1|5 / BP|.01|.02 / 3M|.02|.03", "t|BP|3M / 1|.01|.02 / 5|.02|.03"):
        table = read_curves(cells(text), "spread")
        assert table.names == ["BP", "3M"]
        assert_allclose(table.values, [[0.01, 0.02], [0.02, 0.03]])


@pytest.mark.parametrize("turn", [list, turned])
def test_weights(turn):
    table = read_curves(turn(cells("t|B|weight / 1|4|30 / 2|9|10")), "pd")
    assert table.names == ["B"]
    assert_allclose(table.weights, [[30, 10]])


@pytest.mark.parametrize("turn", [list, turned])
@pytest.mark.parametrize("days", [["2025-01-01", "2026-01-01"], [45658.0, 46023.0]])
def test_dates_in_place_of_tenors(days, turn):
    grid = turn([days, [0.01, 0.02]])
    assert_allclose(read_one_curve(grid, "pd", Hints(origin=date(2024, 1, 2))).t, [1, 2])
    with pytest.raises(InputError):
        read_one_curve(grid, "pd")


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (".1|.3|.2", "row 3, column 4 (D) falls to 0.2 at t = 3 from 0.3"),
        (".3|n/a|.2", "row 3, column 4 (D) falls"),
        (".8|1.1|1.4", "row 3, column 3 (C) is 1.1, which is past 100%"),
        ("4|8|12", "row 3, column 2 (B) is 4, which is past 100%"),
        ("-.1|.1|.2", "negative"),
        (".1|abc|.2", "row 3, column 3 (C) is 'abc'"),
        (".1|#DIV/0!|.2", "holds #DIV/0!"),
        ("0|1|0|2", "under no header"),
        ("||", "no figures"),
    ],
)
def test_a_bad_curve_spoils_only_itself(row, words):
    table = read_curves(cells(f"name|1|2|3 / x|.01|.02|.03 / y|{row} / z|.02|-|.06"), "pd", FILE)
    assert words in table.problems[1]
    assert table.problems[::2] == ["", ""]
    assert_allclose(table.values[::2], [[0.01, 0.02, 0.03], [0.02, np.nan, 0.06]])


def test_a_repeated_or_bad_tenor_in_a_long_table_spoils_one_curve():
    grid = cells("name|t|pd / x|1|.1 / x|2|.2 / y|1|.1 / y|1Y|.2 / z|soon|.1 / z|2|.2")
    problems = read_curves(grid, "pd").problems
    assert problems[0] == ""
    assert "row 5, column 2 repeats the tenor 1Y of row 4" in problems[1]
    assert "row 6, column 2 is 'soon'" in problems[2]


@pytest.mark.parametrize(
    ("text", "quantity", "words"),
    [
        ("t|spread / 1|1.2 / 3|1.5 / 5|2.1", "spread", "--unit percent or --unit bp"),
        ("t|spread / 1|.3 / 3|.5 / 5|.8", "spread", "--unit decimal or --unit percent"),
        ("t|rate / 1|.3 / 3|.5 / 5|.8", "rate", "--unit decimal or --unit percent"),
        ("rating|1|5|10 / AAA|0|.34|.7 / AA|.02|.3|.7", "pd", "--unit decimal or --unit percent"),
        ("date|1Y|5Y / 01/02/2024|60|200", "spread", "--date-order dmy or --date-order mdy"),
        ("name|t|bid|ask / x|1|60|70 / x|5|90|99", "spread", "--column"),
        ("t|1|2 / 1|.1|.2 / 2|.2|.3", "pd", "--curves-in rows or --curves-in columns"),
        ("name|1Y|12M / x|.1|.2", "pd", "12M is in the range twice"),
        ("t|pd / 1|.1 / 1|.2", "pd", "repeats the tenor 1"),
        ("name|1|2x|3 / x|.1|.2|.3", "pd", "'2x', where a tenor belongs"),
        ("name|#REF!|2|3 / x|.1|.2|.3", "pd", "where a tenor belongs"),
        ("t|x|y / 1|.1|.1 / |.2|.2 / 3|.3|.3", "pd", "is empty, where a tenor belongs"),
        ("name|tenor|spread_bp / x|1|60 / x|5|90", "pd", "headed spread_bp"),
        ("t|hazard / 1|.01 / 2|.02", "pd", "headed hazard"),
        ("BB|.01|.02|.03 / B|.04|.09|.2", "pd", "no table"),
        ("BB|1|3|6 / B|4|9|20", "pd", "no table"),
        (".01|.02|.03", "pd", "no table"),
        ("1|5 / 1.63|7.89 / 2.37|11.28", "pd", "--curves-in"),
        ("t|pd / one|.01 / 2|.02 / 3|.03", "pd", "'one', where a tenor belongs"),
        ("one|.01 / 2|.02 / 3|.03", "pd", "'one', where a tenor belongs"),
        ("|.01 / 2|.02 / 3|.03", "pd", "is empty, where a tenor belongs"),
        ("|2|3 / .01|.02|.03", "pd", "is empty, where a tenor belongs"),
        (".01|.02 / .03|.05 / .04|.09", "pd", "no table"),
        (".63|1.93|3.46 / 3.34|7.8|11.75 / 28.3|38.3|43.4", "pd", "no table"),
        ("rating|1|2 / B|4|9 / || / Last year / rating|1|3 / B|5|9", "pd", "second table"),
        ("rating|1|2 / B|4|9 / || / grade|1|3 / B|5|9", "pd", "second table"),
        ("|1|2 / B|4|9 / || / |1|3 / B|5|9", "pd", "second table"),
    ],
)
def test_what_cannot_be_told_is_refused(text, quantity, words):
    with pytest.raises(InputError, match=words):
        read_one_curve(cells(text), quantity, FILE)


def test_options_settle_it_and_a_range_is_told_of_options():
    grid = cells("|Bid||Ask| / name|1Y|5Y|1Y|5Y / x|1.2|1.5|1.4|1.7")
    options = Options(settings=READER_SETTINGS)
    with pytest.raises(InputError, match="option unit=decimal or unit=percent or unit=bp"):
        read_curves(grid, "spread", Hints.from_options(options.read("column=ask")))
    hints = Hints.from_options(options.read("column=ask; unit=%"))
    assert_allclose(read_curves(grid, "spread", hints).values, [[0.014, 0.017]])


def test_a_cells_own_mark_outranks_headers_and_options():
    grid = [["t", "PD (%)"], [1, Percent(0.002)], [2, "40bp"], [3, 0.6]]
    for hints in (Hints(), Hints(unit="percent")):
        assert_allclose(read_one_curve(grid, "pd", hints).values, [[0.002, 0.004, 0.006]])


def test_other_cells_say_what_a_separator_means():
    def first(other, hints=FILE):
        return read_curves(cells(f"t|spread_bp / 1|1,234 / 2|{other}"), "spread", hints)

    assert first("987.5").values[0, 0] == 0.1234
    assert first("2,5").values[0, 0] == pytest.approx(1.234e-4)
    assert "--decimal-mark" in first("987").problems[0]
    assert first("987", Hints(decimal_mark="point")).values[0, 0] == 0.1234


def test_an_assumed_unit_is_said():
    note = read_curves(cells("t|pd / 1|.1 / 2|.2"), "pd", FILE).notes[0]
    assert "decimals" in note
    assert "--unit percent" in note


def test_one_curve_means_one_sound_curve():
    with pytest.raises(InputError, match="2 curves"):
        read_one_curve([[1, 2, 5], *PDS], "pd")
    with pytest.raises(DomainError, match="row 2, column 2 falls"):
        read_one_curve([[1, 0.2], [2, 0.1], [3, 0.3]], "pd")


ANY_CELL = st.sampled_from(
    [None, "", "t", "name", "date", "pd", "weight", "recovery", "Total", "%", "B", "5Y", "n/a",
     "1,234", "2024-05-03", "Note: x", 0.0, 1.0, 2.0, 0.1, 0.2, -1.0, 45000.0, 1e300, True]
)  # fmt: skip


@given(st.lists(st.lists(ANY_CELL, min_size=1, max_size=4), min_size=1, max_size=5))
def test_any_grid_gives_sound_curves_or_a_message(grid):
    try:
        table = read_curves(grid, "pd")
    except CreditError:
        return
    assert (np.diff(table.t, prepend=0) > 0).all()
    for values, problem in zip(table.values, table.problems, strict=True):
        assert problem or (np.diff([0, *values[np.isfinite(values)], 1]) >= 0).all()
