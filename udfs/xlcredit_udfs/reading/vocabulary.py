"""The words of headers, titles and notes, as data. Every kind of table is read by these.

Case, accents and spacing do not matter. Within a list, the most telling phrase comes first.
"""


def _listed(text: str) -> tuple[str, ...]:
    return tuple(phrase.strip() for phrase in text.split(","))


def _table(**lists: str) -> dict[str, tuple[str, ...]]:
    return {name: _listed(text) for name, text in lists.items()}


# What says which curve or record a figure belongs to.
DESCRIPTORS = _table(
    tenor="""t, time, tenor, term, horizon, maturity, time to maturity, ttm, time horizon,
    year fraction, period, maturity date, end date, expiry, mat, mty, tenors, terms, horizons,
    maturities, expiry date, expiration, termination date, scheduled termination date, bucket,
    pillar, laufzeit, restlaufzeit, falligkeit, horizont, echeance, maturite, duree, plazo,
    vencimiento, horizonte, scadenza, durata, orizzonte, prazo, vencimento, looptijd, tnr,
    срок, 期限, 期間""",
    date="""date, as of, as of date, trade date, quote date, valuation date, pricing date,
    business date, day, dates, trading day, trading date, business day, observation date,
    value date, curve date, price date, timestamp, cob, dt, datum, stichtag, handelstag, fecha,
    jour, дата, 日期, 日付""",
    name="""name, short name, long name, curve, curve name, issuer, issuer name, firm, company,
    company name, entity, reference entity, obligor, borrower, counterparty, ticker, id, curve id,
    symbol, firm id, names, security, ref entity, reference, sovereign, emittent, unternehmen,
    firma, nom, emetteur, societe, entreprise, nombre, emisor, empresa, emittente, societa, nome,
    naam, kreditnehmer, schuldner, kunde, gegenpartei, emprunteur, contrepartie, deudor,
    prestatario, contraparte, cliente, debitore, controparte, эмитент, 名称, 公司""",
    rating="rating, ratings, grade, rating class, rating category, notation, calificacion, 评级",
    qualifier="""tier, seniority, currency, ccy, doc clause, scenario, side, type, region, sector,
    restructuring, rank, industry, country, wahrung, devise, moneda, valuta, rang""",
    unit="unit, units, einheit, unite, unidad",
    remark="note, notes, comment, comments, remark, remarks, source, status, diagnostics, code",
    row="""no, #, nr, row, index, idx, row number, row no, line, serial, sr no, s no, lfd nr, item,
    sl no, seq, sequence, pos, num, row num, row id""",
)

# What figures are. Of two in one header, the earlier here is meant: "CDS recovery" is a recovery.
FIGURES = _table(
    other="""notional, volume, duration, dv01, cs01, pv01, rpv01, annuity, risky annuity, depth,
    liquidity, contributors, trades, accrued, accrual, basis, z score, percentile, barrier,
    density, score, ebitda, revenue, sales, dividend, open interest, nominal, error, rmse,
    defaults, number of defaults, withdrawn, withdrawal, withdrawals, loss, losses, loss rate,
    expected loss, expense, turnover, enterprise value, cash, bid ask, bid offer, bid ask spread,
    swap spread, asset vol, asset volatility, debt equity, debt to equity, debt assets,
    debt to assets, leverage, tax rate, exchange rate, fx rate, fx, wr, slope,
    steepness, 2s5s, 5s10s, 2s10s, 1s5s, 3s5s, cost of debt""",
    lgd="""lgd, loss given default, severity, loss severity, verlustquote,
    perte en cas de defaut, severidad""",
    recovery="""recovery, recovery rate, cds recovery, assumed recovery, cds assumed recovery,
    recovery assumption, rr, recoveries, recovery rates, rec, recov, rec rate, erlosquote,
    erlosquoten, verwertungsquote, wiedergewinnungsquote, rec rt, recouvrement,
    recuperacion, recupero, recuperacao, 回收率""",
    weight="weight, weights, w, fit weight, gewicht, poids",
    firms="""firms, n0, n, issuers, cohort size, cohort, number of issuers, no of issuers,
    issuer count, number of firms, no of firms, number of obligors, obligors, obligor count, count,
    sample size, observations, no of obs, companies, number of companies, # issuers, # of issuers,
    # firms, anzahl, emittenten, effectif, emetteurs, emisores""",
    coupon="""coupon, coupon rate, cpn, running, running coupon, running spread, fixed coupon,
    fixed rate, standard coupon, deal spread, contract spread, strike, fixed premium,
    running premium, kupon, cupon, cedola""",
    upfront="""upfront, puf, upfronts, upfront fee, upfront payment, upfront premium, upf, uf,
    soulte, vorabzahlung""",
    survival="""survival, surviving, survivor, surv, uberleben, uberlebenswahrscheinlichkeit,
    uberlebensrate, survie, supervivencia, sopravvivenza, sobrevivencia, no default,
    non default, 生存率""",
    hazard="hazard, intensity, hazards, lambda, intensitat, intensite",
    pd="""pd, default probability, probability of default, default prob, default rate, probability,
    pds, default rates, default probabilities, probabilities, prob, default, default frequency,
    edf, ausfallwahrscheinlichkeit, ausfallwahrscheinlichkeiten, ausfallrate, ausfallraten,
    ausfallquote, ausfallquoten, defaut, probabilite, probabilites, incumplimiento, impago,
    probabilidad, insolvenza, probabilita, inadimplencia, 违约率, 违约概率""",
    volatility="""volatility, vol, vola, volatilitat, volatilite, volatilidad, volatilita,
    volatilities, vols, 波动率""",
    shares="""shares, shares outstanding, number of shares, shares out, share count,
    outstanding shares, no of shares, sh out, aktien, anzahl aktien, aktienanzahl, actions,
    nombre d actions, acciones, azioni""",
    book_equity="""total equity, shareholders equity, stockholders equity, common equity,
    shareholder equity, eigenkapital, capitaux propres, fonds propres, patrimonio neto""",
    market_cap="""market cap, market capitalisation, market capitalization, mkt cap, mcap,
    market equity, market value of equity, equity market value, market value, mkt val, mkt value,
    market val, mv, mve, mv equity, capitalisation, capitalization, marktkapitalisierung,
    borsenwert, marktwert, capitalisation boursiere, capitalizacion, capitalizacion bursatil,
    capitalizzazione, valor de mercado, 市值, 時価総額""",
    debt="""debt, total debt, face value, liabilities, liability, total liabilities, borrowings,
    total borrowings, gross debt, financial debt, schulden, verbindlichkeiten, fremdkapital,
    dette, dettes, dette totale, deuda, deuda total, debito, debiti, divida, 负债, 負債""",
    exposure="""exposure, ead, exposure at default, forderung, forderungen, forderungsbetrag,
    inanspruchnahme, kreditbetrag, encours, exposition, exposicion, esposizione, exposicao""",
    assets="assets, total assets, asset, bilanzsumme",
    price="price, prices, clean price, cash price, preis, kurs, prix, cours, precio, prezzo",
    quoted="""quoted spread, conventional spread, conv spread, flat spread, quoted spreads,
    conventional spreads, conventional, quote spread""",
    spread="""spread, par spread, cds spread, cds par spread, mid spread, spread mid, credit spread,
    market spread, cds, model spread, spreads, par spreads, credit default swap,
    credit default swaps, premium, premia, premiums, prem, sprd, spd, oas, z spread, pramie,
    pramien, aufschlag, risikoaufschlag, prime, ecart, diferencial, prima, premio, 利差""",
    discount="""discount, discount factor, df, factor, discount factors, diskontfaktor,
    abzinsungsfaktor, facteur d actualisation, factor de descuento, fattore di sconto""",
    zero="""zero rate, zero, spot rate, zero rates, zeros, spot rates, spot, zero coupon, zc,
    discount rate, continuously compounded, nullkupon, cupon cero""",
    ois="ois, overnight swap, overnight swaps, overnight index swap, sofr, estr, ester, sonia, "
    "saron, tona, tonar, eonia, aonia, corra",
    treasury="""treasury, treasuries, ust, cmt, constant maturity, par yield, par yields,
    par yield curve, t bill, t bills""",
    swap="swap, swaps, irs, par rate, par rates, swapsatz, swapsatze",
    deposit="deposit, deposits, depo, libor, euribor, money market",
    rate="""rate, interest rate, risk free rate, rf, risk free, riskless rate, rates,
    interest rates, rfr, zins, zinssatz, zinsen, risikoloser zins, taux, taux sans risque, tasa,
    tasa libre de riesgo, tipo de interes, tasso, taxa, 利率""",
    yields="yield, yields, ytm, yield to maturity, yld, rendite, rendement, rendimiento",
    value="""value, quote, values, quotes, level, levels, last price, px, wert, valeur, niveau,
    cotation, valor, valore""",
)

# Words that change what the figures are, or that say which of several sets they are.
MARKS = _table(
    change="""change, changes, chg, chng, chge, δ, diff, difference, move, moves, return, returns,
    growth, yoy, mom, qoq, dod, wow, ytd, mtd, wtd, veranderung, anderung, differenz, variation,
    var, variacion, variazione, variacao, cambio, perf, performance, rtn, dif, evol, evolution,
    verand, aenderung, wijziging, изм, изменение, 变化, 变动, 涨跌, 変化, 前日比""",
    statistic="""high, low, hi, lo, max, min, range, std, stdev, std dev, deviation, sd,
    ratio, log, ln, previous, prev, prior, ago, lag, lagged, yesterday, variance, forecast,
    per share, to book, vs, net, netto, nette, neta, last week, last month, last year, vortag,
    vorwoche, vormonat, veille, anterior, precedente""",
    average="average, avg, mean, median, moyenne, durchschnitt",
    book="book, book value, bv, accounting, buchwert, comptable, contable, contabile",
    cumulative="""cumulative, cum, cumul, cumulated, kumuliert, kumulierte, kumulativ, kumulative,
    cumule, cumules, cumulee, cumulees, acumulada, acumuladas, acumulado, cumulata, cumulati,
    累计, 累積""",
    marginal="""marginal, marg, incremental, unconditional, non cumulative, not cumulative,
    new defaults, nuovi default, neuausfalle, nouveaux defauts,
    marginale, marginales, marginaux, marginalen, marginali, 边际""",
    conditional="""conditional, cond, forward, fwd, bedingte, conditionnelle, conditionnel,
    condicional, condizionata""",
    periodic="""each year, year by year, in the year, in year, per period, each period,
    period by period, each quarter, each month, single year, mortality, pro jahr, je jahr, par an,
    par annee, por ano""",
    annual="""annual, annualised, annualized, ann, yearly, pa, per annum, per year, jahrlich,
    jahrliche, annuel, annuelle, annuels, anual, annuale, annualisiert, annualisee,
    jahres""",
    compounded_annually="annually compounded, annual compounding, compounded annually",
    compounded_quarterly="quarterly compounded, quarterly compounding, compounded quarterly",
    semiannual="semiannual, semiannually, semiannually compounded, semiannual compounding",
    bid="bid, geld, achat",
    ask="ask, offer, brief, vente",
    mid="mid, middle, last, close, closing, mitte",
    seniority="""snr, sr, senior, sen, sub, subordinated, snrfor, sublt2, snrlac, secdom, secured,
    unsecured, xr, cr, mr, mm14, xr14, cr14, mr14, d14""",
)

HARMLESS = _listed(
    """of, in, the, a, an, as, at, by, for, and, to, on, is, are, all figures, all values, per,
    all other figures, from, de, des, du, d, la, le, les, en, der, die, di, del, das, und, et, nach,
    au, ein, figures, numbers, amounts, amount, data, shown, expressed, stated, given, quoted, par,
    market, mkt, model, target, implied, assumed, assumes, assuming, assumption, real, observed,
    historical, hist, realised, realized, actual, empirical, estimated, current, cur, latest,
    composite, credit, corporate, corp, global, weighted, issuer weighted, curves, structure,
    term structure, table, standard, fixed, outstanding, adjusted, adj, fy, eod, end of day,
    reported, annum, bloomberg, bbg, cbin, cmaq, markit, refinitiv, reuters, datastream, moody s,
    moodys, s p, fitch, fred, curncy, comdty, continuous, risk neutral, angaben, werte, valeurs,
    valores, today, assume, expected, isda, since, issuance, origination, withdrawal adjusted,
    unless stated, iq, over, downturn, ttc, pit, applies, applied"""
)

UNITS = _table(
    percent="""%, pct, per cent, percentage, percentages, percentage points, perc, prozent,
    pour cent, pourcentage, por ciento, porcentaje, percento, percentuale, procent, x100""",
    bp="""bp, bps, basis point, basis points, ‱, basispunkte, basispunkten, points de base, pb, pdb,
    puntos basicos, punti base, pontos base, 基点""",
    decimal="decimal, decimals, fraction, fractions, dezimal",
) | {"per mille": _listed("‰, per mille, per mil, per thousand, per 1000, promille, pour mille")}
# A percent of notional, but only of an upfront or a price.
POINTS = _listed("points, pts, point, punkte")

SCALES = {
    0.01: _listed("pence, gbx, cents"),
    1.0: _listed("ones"),
    1e3: _listed(
        "thousands, thousand, k, 000, 000s, ths, thou, tsd, tausend, milliers, miles, migliaia, 千"
    ),
    1e4: _listed("tens of thousands, 万"),
    1e5: _listed("hundreds of thousands, lakh, lakhs"),
    1e6: _listed(
        """millions, million, m, mm, mn, mln, mio, mil, mill, millionen, millones, milioni,
        milhoes, 百万"""
    ),
    1e7: _listed("tens of millions, crore, crores"),
    1e8: _listed("hundreds of millions, 亿, 億"),
    1e9: _listed(
        """billions, billion, b, bn, bln, bil, mrd, md, mds, mld, mdr, milliarden, milliard,
        milliards, miliardi, bilhoes, mil millones, miles de millones"""
    ),
    1e12: _listed("trillions, trillion, tn, trn"),
}

# "$" and "¥" are each the sign of several currencies.
CURRENCIES = _table(
    USD="usd, us $, u $, us dollars, us dollar",
    EUR="eur, €, euro, euros",
    GBP="gbp, £, pounds, sterling",
    JPY="jpy, yen, 円",
    CNY="cny, rmb, yuan, 元",
    CAD="cad, c $, ca $",
    AUD="aud, a $, au $",
    HKD="hkd, hk $",
    BRL="brl, r $",
    INR="inr, ₹, rs, rupees",
    KRW="krw, ₩",
    local="local currency, lcy, local",
) | {
    **{code: (code,) for code in _listed("CHF, SEK, NOK, DKK, PLN, CZK, HUF, ZAR, MXN, SGD, NZD")},
    **{code: (code,) for code in _listed("TWD, TRY, RUB, IDR, THB, MYR, ILS, SAR, AED, CLP")},
    **{code: (code,) for code in _listed("COP, PEN, ARS, PHP, VND, EGP, NGN, KES, PKR, RON, BGN")},
    **{code: (code,) for code in _listed("ISK, QAR, KWD, KZT, UAH")},
    "$": ("$", "dollars", "dollar"),
    "¥": ("¥",),
}
SIGNS = {"$": _listed("USD, CAD, AUD, HKD, SGD, NZD, MXN, TWD, CLP"), "¥": ("JPY", "CNY")}
INDEX_CURRENCIES = _table(
    USD="sofr, treasury, treasuries, ust, cmt",
    EUR="estr, ester, eonia, euribor",
    GBP="sonia",
    CHF="saron",
    JPY="tona, tonar",
    AUD="aonia",
    CAD="corra",
)

# The periods in a year, for a volatility or a rate that is not annual.
PERIODS = {
    252.0: _listed(
        """daily, per day, taglich, tagliche, tages, quotidienne, quotidien, journaliere, diaria,
        diario, giornaliera"""
    ),
    52.0: _listed("weekly, per week, wochentlich, hebdomadaire, semanal, settimanale"),
    12.0: _listed("monthly, per month, monatlich, monats, mensuelle, mensuel, mensual, mensile"),
    4.0: _listed("quarterly, per quarter, trimestrielle, trimestral"),
}

# Vendors' field names that are a whole header, in plain words.
FIELDS = {
    # Bloomberg
    "short_and_long_term_debt": "total debt",
    "bs_st_borrow": "short term debt",
    "bs_lt_borrow": "long term debt",
    "bs_cur_liab": "current liabilities",
    "bs_tot_liab2": "total liabilities",
    "bs_tot_asset": "total assets",
    "(?:eqy|bs)_sh_out": "shares outstanding",
    "tot(?:al)?_common_eqy": "common equity",
    "(?:crncy_adj|historical)_m(?:kt|arket)_cap": "market cap",
    r"volatility_(\d+)d(?:_calc)?": r"annual volatility \1d",
    "px_last": "last price",
    "security_(?:name|des)": "name",
    "(?:eqy_fund_)crncy": "reporting currency",
    "crncy": "currency",
    r"usosfr(\d+)(?: \w+)*": r"sofr \1y percent",
    r"eeswe(\d+)(?: \w+)*": r"estr \1y percent",
    r"ussw(?:ap)?(\d+)(?: \w+)*": r"usd swap \1y percent",
    r"eusa(\d+)(?: \w+)*": r"eur swap \1y percent",
    r"usgg(\d+)(yr|m)(?: \w+)*": r"treasury \1\2 percent",
    # Compustat and CRSP
    "conm|comnam": "company name",
    "tic": "ticker",
    "gvkey|permno": "firm id",
    "datadate|dlycaldt": "date",
    "dlcq?": "short term debt millions",
    "dlttq?": "long term debt millions",
    "lctq?": "current liabilities millions",
    "ltq?": "total liabilities millions",
    "[cs]eqq?": "common equity millions",
    "mkvaltq?": "market cap millions",
    "cshoq?": "shares millions",
    "cshoc": "shares ones",
    "shrout": "shares thousands",
    "prcc(?:_[fc]|[qmd])|prc|dlyprc": "price",
    "curcdq?": "reporting currency",
    "curcdd": "price currency",
    # Datastream and Worldscope
    "wc03255": "total debt thousands",
    "wc03051": "short term debt thousands",
    "wc03251": "long term debt thousands",
    "wc03351": "total liabilities thousands",
    "wc08001": "market cap thousands",
    "nosh": "shares thousands",
    # FRED
    r"d?gs(\d+)": r"treasury \1y percent",
    r"d?gs(\d+)mo?": r"treasury \1m percent",
    r"dswp(\d+)": r"usd swap \1y percent",
    r"(?:sveny|threefy)(\d+)": r"zero \1y percent",
    "dtb3|tb3ms": "treasury 3m percent",
    # Agencies and others
    "1 ?- ?(?:rr?|rec|recovery(?: rate)?)": "lgd",
    "1 ?- ?lgd": "recovery",
    r"1 ?- ?pd|s\(t\)": "survival",
    "mob": "months",
    r"n ?\(0\)": "cohort size",
    "c[pd][dr]": "cumulative pd",
    r"unnamed:? ?0": "row",
}

# Signs and abbreviations anywhere in a header, in plain words. Here case matters.
SPELLINGS = {
    r"GBp\b": "GBP pence",
    r"\(p\)": "(pence)",
    "€STR": "estr",
    r"\+ ?/ ?-|±": " change ",
    r"\bT ?(?=[€$])": "k ",
    r"(?i)(₹|\binr|\brs)[. ]*cr\b": r"\1 crore",
    r"(?i)\bN°": "no",
    r"(?i)(?<![\d.,])(?:(?:x ?|in )1[,.' ]?000[,.' ]?000|(?:x ?)?(?:10\^|1e\+?0?)6)\b": " mn ",
    r"(?i)(?<![\d.,])(?:(?:x ?|in )1[,.' ]?000s?|1,?000s|(?:x ?)?(?:10\^|1e\+?0?)3)\b": " 000s ",
    r"(?i)(?<![\d.,])(?:x ?)?(?:10\^|1e\+?0?)9\b": " billions ",
}


def synonyms(quantity: str) -> tuple[str, ...]:
    """The phrases for a quantity, as the aliases of a `Column`."""
    return (DESCRIPTORS | FIGURES)[quantity]
