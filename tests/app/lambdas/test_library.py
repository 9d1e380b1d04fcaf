"""Which functions are portable, and whether Excel would accept their names."""

import numpy as np
import pytest
from scipy.special import gammainc

from tests.app.lambdas.ironcalc_books import results
from xlcredit.lambdas.frozen import KEYS, SHAPES, VALUES, frozen_name
from xlcredit.lambdas.library import LIVE, portable_form, portable_functions, with_helpers
from xlcredit.lambdas.stored_form import problems_of, stored
from xlcredit_engine.calibration.choice import FOR_DEFAULT_RATES, FOR_SPREADS
from xlcredit_engine.model import Model
from xlcredit_engine.parameters import POSITIVE, Parameter
from xlcredit_udfs.families import ModelFamily
from xlcredit_udfs.registry import all_functions


def functions_of(name, pd):
    parameters = Parameter("life", "Years", POSITIVE), Parameter("shape", "Shape", POSITIVE)
    return ModelFamily.of(Model(name, name, parameters, pd=pd), "Tests", (5, 30, 1.2)).curves()


def test_the_promised_functions_are_portable():
    promised = {"LELAND_COUPON", "CURVE_PD", "HAZARD_PD", "BASEL_RW"} | {
        f"{model.upper()}_{figure}"
        for model in (*FOR_DEFAULT_RATES, *FOR_SPREADS)
        for figure in ("PD", "SPREAD")
    }
    assert promised <= portable_functions().keys()


def test_no_function_stops_being_portable_unnoticed():
    """A kernel that starts to index or to loop cannot be traced."""
    assert len(portable_functions()) >= 111
    assert not [name for name, portable in portable_functions().items() if portable.gaps]


def test_a_new_closed_form_is_portable_with_no_more_work(tmp_path):
    pd, *_, spread = functions_of("weibull", lambda t, life, k: -np.expm1(-((t / life) ** k)))
    assert results(pd, [[0.0, 30.0, 1.2], [30.0, 30.0, 2.0], [1e-9, 1.0, 2.0]], tmp_path) == (
        pytest.approx([0, 1 - np.exp(-1), 1e-18], rel=1e-12, abs=0)
    )
    assert results(spread, [[5.0, 20.0, 1.0, 1.0]], tmp_path) == pytest.approx([1 / 20], rel=1e-12)


def test_a_kernel_that_cannot_be_traced_is_not_portable():
    pd, *_ = functions_of("gamma", lambda t, life, shape: gammainc(shape, t / life))
    assert portable_form(pd) is None


def test_every_name_is_within_excels_limits():
    live = [LIVE + name for name in portable_functions()]
    frozen = [frozen_name(function) for function in all_functions().values()]
    names = with_helpers([*live, *frozen], but=(KEYS, SHAPES, VALUES))
    assert len({name.lower() for name in names}) == len(names) > len(live) + len(frozen)
    assert not {n: found for n, f in names.items() if (found := problems_of(n, stored(f)))}


def test_the_stored_form_is_excels():
    assert stored('LAMBDA(x,[y],IF(ISOMITTED(y),"y",SORT(x)))') == (
        '_xlfn.LAMBDA(_xlpm.x,_xlop.y,IF(_xlfn.ISOMITTED(_xlpm.y),"y",_xlfn._xlws.SORT(_xlpm.x)))'
    )


@pytest.mark.parametrize(
    ("name", "formula", "comment", "problem"),
    [
        ("AB12", "1", "", "no valid name"),
        ("XLC.F", "1", "x" * 256, "comment"),
        ("XLC.F", "1" + "+1" * 4096, "", "8,193 characters"),
        ("XLC.F", "ABS(" * 65 + "1" + ")" * 65, "", "nests"),
        ("XLC.F", stored("LET(" + "".join(f"v_{n},1," for n in range(127)) + "1)"), "", "255 arg"),
        ("XLC.F", "_xlfn.LAMBDA([_xlpm.y],1)", "", "in brackets"),
        ("XLC.F", "LAMBDA(_xlpm.x,1)", "", "not the stored name"),
        ("XLC.F", stored("LAMBDA(x,y)"), "", "y is not declared"),
        ("XLC.F", stored("LAMBDA(x,x,1)"), "", "declared twice"),
        ("XLC.F", stored("LAMBDA(x0,1)"), "", "no valid variable"),
        ("XLC.F", f'"{"x" * 256}"', "", "too long"),
        ("XLC.F", "ABS(1", "", "do not pair"),
    ],
)
def test_the_lint_finds_what_excel_refuses(name, formula, comment, problem):
    assert problem in " ".join(problems_of(name, formula, comment))
