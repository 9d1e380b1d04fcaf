import inspect

import pytest

import xlcredit_udfs as udfs
from xlcredit_engine.catalog import models
from xlcredit_udfs.arguments import Scalar
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.registry import all_functions, function_named

B = (1.09, 0.14, 0.25, 1)


def failure(function, *arguments):
    with pytest.raises(udfs.CreditError) as caught:
        function(*arguments)
    return caught.value.code, str(caught.value)


@pytest.mark.parametrize("function", all_functions().values(), ids=list(all_functions()))
def test_every_function_runs_its_example_and_has_help(function):
    assert isinstance(getattr(udfs, function.name)(*function.example), float | str | list)
    assert function_named(function.name) is function
    assert function.summary.endswith(".")
    assert all(argument.help and argument.name.islower() for argument in function.arguments)


@pytest.mark.parametrize("model", models().values(), ids=list(models()))
def test_every_model_has_a_pd_function_with_its_parameters_in_order(model):
    names = [argument.name for argument in all_functions()[f"{model.name.upper()}_PD"].arguments]
    assert tuple(names[: len(model.parameters) + 1]) == ("t", *model.parameter_names)


def test_a_column_against_a_row_gives_a_grid():
    grid = udfs.EBC_PD([[1], [5]], [[1.0, 1.5, 2.0]], 0.14, 0.25, 1)
    assert [len(row) for row in grid] == [3, 3]
    assert grid[1][2] == pytest.approx(udfs.EBC_PD(5, 2, 0.14, 0.25, 1), rel=1e-14)
    assert udfs.BC_MEAN_TIME(2, 0.5, [[1], [2]]) == [[4], [4]]


def test_keywords_omitted_arguments_and_numbers_as_text():
    expected = udfs.EBC_SPREAD(5, *B, 0, 0.6)
    assert udfs.EBC_SPREAD(5, *B, lgd=0.6) == udfs.EBC_SPREAD("5", *B, None, "60%") == expected
    assert list(inspect.signature(udfs.BC_PD).parameters) == ["t", "x0", "a", "sigma"]


@pytest.mark.parametrize(
    ("arguments", "code", "reason"),
    [
        ((-1, *B), "#NUM!", "t is -1, but it must be 0 or more"),
        (([[1], [-2]], *B), "#NUM!", "row 2, column 1"),
        ((float("nan"), *B), "#NUM!", "t is nan"),
        ((float("inf"), *B), "#NUM!", "t is inf"),
        ((5, 1, 0.1, 0.2, 0), "#NUM!", "sigma is 0"),
        ((None, *B), "#VALUE!", "t is empty"),
        (("", *B), "#VALUE!", "an empty cell is not 0"),
        (([[1], [None]], *B), "#VALUE!", "an empty cell is not 0"),
        ((5, *B, [[None]]), "#VALUE!", "delta is empty"),
        (("five", *B), "#VALUE!", "not a number"),
        ((True, *B), "#VALUE!", "not a number"),
        (([1, 2], [1, 2, 3], 0.1, 0.2, 1), "#VALUE!", "t is 1 x 2, x0 is 1 x 3"),
        (([], *B), "#VALUE!", "empty"),
        ((5, 1), "#VALUE!", "a is empty or missing"),
        ((5, *B, 0, "exact", 1), "#VALUE!", "Too many"),
        (("#DIV/0!", *B), "#DIV/0!", "t holds #DIV/0!"),
        (([[1], ["#SPILL!"]], *B), "#SPILL!", "row 2"),
    ],
)
def test_bad_input_gives_an_error_value_and_its_reason(arguments, code, reason):
    found_code, found_reason = failure(udfs.EBC_PD, *arguments)
    assert found_code == code
    assert reason in found_reason


def test_an_error_in_a_table_passes_through_but_na_is_a_gap():
    curve = [[1, 0.01], [2, 0.03], [3, "#N/A"], [5, 0.08]]
    assert udfs.CREDIT_FIT("bc", curve)[-1][:2] == ["points", 3]
    assert failure(udfs.CREDIT_FIT, "bc", [*curve, [7, "#REF!"]])[0] == "#REF!"


def test_a_cached_call_is_not_repeated_and_its_result_cannot_be_spoiled():
    calls = []

    def implementation(x):
        calls.append(x)
        return [[x]]

    function = Function("F", "", "", (Scalar("x", ""),), implementation, (1,), cached=True)
    function([[1]])[0][0] = "spoiled"
    assert function([[1]]) == [[1.0]]
    assert calls == [1.0]
    assert failure(function, [[True]])[0] == "#VALUE!"


def test_a_cached_call_that_finds_no_answer_is_not_repeated():
    calls = []

    def implementation(x):
        calls.append(x)
        return float("nan")

    arguments = (Scalar("x", ""),)
    function = Function("F", "", "", arguments, implementation, (1,), cached=True, no_answer="No.")
    assert failure(function, 1) == failure(function, 1) == ("#NUM!", "No.")
    assert calls == [1.0]
