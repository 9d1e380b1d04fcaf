"""How one firm's inputs define each structural model. `{t}` stands for the horizon."""

from typing import NamedTuple


class Row(NamedTuple):
    """`name` is in the named ranges. A model with no `pd` has only a spread."""

    name: str
    label: str
    trigger: str
    bond: str
    pd: str
    spread: str


def _row(name: str, label: str, trigger: str, bond: str, arguments: str, more: str = "") -> Row:
    """A model whose spread takes the arguments of its PD, and `more`."""
    pd, spread = (f"{name.upper()}_{measure}({{t}},{arguments}" for measure in ("PD", "SPREAD"))
    return Row(name, label, trigger, bond, f"{pd})", f"{spread}{more})")


_OWN, _FIXED = "Zero, own recovery", "Zero, fixed loss"
_COUPON, _PERPETUAL = "Coupon bond", "Perpetuity"
_SHARES = "1-cost,1-cost"
_VASICEK = "rate_kappa,rate_theta,rate_sigma,rho"
_KRS = "{t},assets,debt,coupon,rate,sigma,rate_kappa,rate_theta,cir_sigma,rho,payout"
_LELAND = "assets,coupon,rate,sigma,tax,cost"
_ROLLED = "{t},assets,debt,coupon,rate,sigma,tax,cost,payout"
_FAN = f'{_LELAND},owners_power,payout,"service"'
_GESKE = "{schedule},assets,rate,sigma"
_GRADES = "{t},assets-barrier,sigma*assets/(assets-barrier),debt"
_TO_DEBT, _TO_BARRIER = "solvency,log_drift,sigma", "distance,log_drift,sigma"

# Each family has its own pair of charts.
FAMILIES = {
    "Face value and covenants": [
        _row("merton", "Merton", "Assets below the face at maturity", _OWN,
             "assets,debt,rate,sigma,payout"),
        Row("geske", "Geske", "Owners decline to fund a payment", _COUPON,
            f"GESKE_PD({{t}},{_GESKE})", f"GESKE_SPREAD({_GESKE})"),
        _row("bc", "Black-Cox", "Assets touch the barrier", _FIXED, _TO_BARRIER, ",lgd"),
        _row("bc_bond", "Black-Cox bond", "The barrier, or the face at maturity", _OWN,
             f"assets,debt,rate,sigma,covenant,covenant_growth,payout,{_SHARES}"),
        _row("ebc", "Extended Black-Cox", "At a finite rate while at the barrier", _FIXED,
             "distance,log_drift,barrier_rate,sigma", ",0,lgd"),
    ],
    "Random interest rates": [
        _row("ls", "Longstaff-Schwartz", "Assets touch the barrier", _FIXED,
             f"assets,barrier,rate,sigma,{_VASICEK},payout", ",lgd"),
        _row("nss", "Nielsen et al.", "Assets touch a random barrier", _FIXED,
             f"assets,barrier,rate,sigma,{_VASICEK},barrier_sigma,barrier_rho,barrier_rate_rho,"
             "payout,barrier_payout", ",lgd"),
        _row("briys", "Briys-de Varenne", "A discounted barrier, or the face", _OWN,
             f"assets,debt,rate,sigma,{_VASICEK},covenant,{_SHARES}"),
        Row("krs", "Kim et al.", "Cash flow short of the coupon, or the face", _COUPON,
            f"KRS_PD({_KRS})", f"KRS_SPREAD({_KRS},lgd)"),
        Row("krs_callable", "Kim et al., callable", "The same, until it is called", _COUPON,
            "", f"KRS_SPREAD({_KRS},lgd,call_price)"),
    ],
    "Capital structure and bargaining": [
        Row("leland", "Leland", "Owners stop paying", _PERPETUAL,
            f"LELAND_PD({{t}},{_LELAND},payout)", f"LELAND_SPREAD({_LELAND},payout)"),
        Row("leland_toft", "Leland-Toft", "Owners stop rolling the debt over", _COUPON,
            f"LELAND_TOFT_PD({{t}},{_ROLLED})", f"LELAND_TOFT_SPREAD({_ROLLED})"),
        _row("cdg", "Collin-Dufresne-Goldstein", "Reverting leverage reaches 1", _FIXED,
             "barrier/assets,rate,sigma,payout,leverage_kappa,leverage_buffer", ",lgd"),
        _row("anderson_sundaresan", "Anderson-Sundaresan", "A payment falls short", _COUPON,
             "assets,debt,rate,sigma,payout,coupon,cost"),
        Row("fan_sundaresan", "Fan-Sundaresan", "The coupon is renegotiated", _PERPETUAL,
            f"FAN_SUNDARESAN_PD({{t}},{_FAN})", f"FAN_SUNDARESAN_SPREAD({_FAN})"),
    ],
    "Jumps and noisy reports": [
        _row("zhou", "Zhou", "Assets touch or jump over the barrier", _OWN,
             "assets,barrier,rate,sigma,payout,jump_rate,jump_mean,jump_vol,lgd,writedown_slope"),
        _row("duffie_lando", "Duffie-Lando", "Unseen assets touch the barrier", _FIXED,
             "assets,barrier,rate,sigma,payout,noise,elapsed,0", ",lgd"),
        Row("creditgrades", "CreditGrades", "Assets touch an unknown barrier", "CDS, par spread",
            f"CREDITGRADES_PD({_GRADES},covenant,barrier_vol)",
            f"CREDITGRADES_SPREAD({_GRADES},rate,1-lgd,covenant,barrier_vol)"),
        _row("delayed_merton", "Delayed Merton", "Merton, from a stale report", _OWN,
             f"{_TO_DEBT},elapsed"),
        _row("delayed_bc", "Delayed Black-Cox", "Black-Cox, from a stale report", _FIXED,
             f"{_TO_BARRIER},elapsed", ",lgd"),
    ],
    "A randomized start": [
        _row("rm1", "Randomized Merton I", "Merton; the firm may be insolvent now", _OWN,
             f"{_TO_DEBT},noise"),
        _row("rm2", "Randomized Merton II", "Merton; the firm is solvent now", _OWN,
             f"{_TO_DEBT},noise"),
        _row("rbc1", "Randomized Black-Cox I", "Black-Cox; above the barrier now", _FIXED,
             f"{_TO_BARRIER},noise", ",lgd"),
        _row("rbc2", "Randomized Black-Cox II", "Black-Cox; never yet at the barrier", _FIXED,
             "distance,0,log_drift,sigma,noise", ",lgd"),
    ],
}  # fmt: skip
ROWS = [row for rows in FAMILIES.values() for row in rows]
