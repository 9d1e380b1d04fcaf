"""The workbook's made-up loans and scenarios."""

from typing import Any

from xlcredit_engine.provisions.loans import REPAYMENTS

SCENARIOS = {"Upside": (0.3, [1, 0.5]), "Base": (0.4, []), "Downside": (0.3, [-2, -1, -0.5])}

_COUNT = 200
_RATINGS = ("Aaa", "Aa", "A", "A", "Baa", "Baa", "Baa", "Ba", "Ba", "Ba", "B", "B", "Caa")
_FREQUENCIES = ("monthly", "quarterly", "semiannual", "annual")


def loans() -> dict[str, list[Any]]:
    """A list for each column of the Loans sheet that the example fills."""
    rows = [_loan(number) for number in range(1, _COUNT + 1)]
    return {name: [row[name] for row in rows] for name in rows[0]}


def _loan(number: int) -> dict[str, Any]:
    def draw(prime: int) -> float:
        """Evenly spread over 0 to 1, and the same on every machine."""
        return number * prime**0.5 % 1

    notch = int(len(_RATINGS) * draw(2))
    downgrade = 3 if draw(3) > 0.85 else 0
    is_weak = notch > len(_RATINGS) / 2
    return {
        "loan": f"L{number:03}",
        "rating": _RATINGS[notch],
        "balance": round(50_000 * 40 ** draw(5), -3),
        "rate": round(0.035 + 0.004 * notch + 0.005 * draw(7), 4),
        "maturity": 1 + int(56 * draw(11) ** 2) / 4,
        "frequency": _FREQUENCIES[int(len(_FREQUENCIES) * draw(13))],
        "repayment": REPAYMENTS[int(len(REPAYMENTS) * draw(17))],
        "lgd": (0.25, 0.45, 0.6)[int(3 * draw(19))],
        "days_past_due": (120 if draw(23) > 0.97 else 45) if is_weak and draw(23) > 0.9 else 0,
        "origination_rating": _RATINGS[max(notch - downgrade, 0)],
    }
