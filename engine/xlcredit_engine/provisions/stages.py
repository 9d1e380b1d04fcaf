"""The stage of a loan under IFRS 9, by stated rules."""

from dataclasses import dataclass


@dataclass(frozen=True)
class StageRules:
    """The days are the standard's two presumptions. It leaves the test on PDs to each lender."""

    stage2_days: float = 30
    stage3_days: float = 90
    pd_ratio: float = 2.0
    pd_floor: float = 0.003

    def stage(self, days_past_due: float, pd: float, origination_pd: float) -> tuple[int, str]:
        """The stage and its reason. The PDs are for twelve months. NaN meets no rule."""
        if days_past_due >= self.stage3_days:
            return 3, f"{days_past_due:g} days past due"
        if days_past_due > self.stage2_days:
            return 2, f"{days_past_due:g} days past due"
        if pd > self.pd_floor and pd > self.pd_ratio * origination_pd:
            return 2, f"PD {pd:.2%}, from {origination_pd:.2%} at origination"
        return 1, "no rule is met"
