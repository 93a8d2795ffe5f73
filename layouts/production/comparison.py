"""What the Production tab gives to Compare."""

from engine.production.findings import Projection
from layouts import charts
from layouts.comparison import Compared, Estimate, TradeOff, Trajectory
from layouts.language import tr
from layouts.production.managed import ManagedStock
from layouts.production.status import with_future
from layouts.production.study import ProductionStudy


def compared(study: ProductionStudy, ahead: Projection | None) -> Compared:
    """A curve at equilibrium has no projection, and so no trade-off."""
    axes = study.over_time(study.biomass_title, shapes=[charts.rule(y=1, label=tr("at MSY"))])
    years, biomass = with_future(study, ahead) if ahead else (study.years, study.assessment.biomass_ratio)
    lines = [Trajectory(tr("Biomass"), years, biomass.value, axes)]
    if ahead is None:
        return Compared(lines)
    catch = Estimate(
        tr("Mean projected catch ({unit})", unit=study.catch_unit),
        *(float(row.mean()) for row in ahead.catch),
    )
    final = Estimate(tr("Final biomass (1 = at MSY)"), *ahead.biomass_ratio.at(-1))
    return Compared(lines, TradeOff(final, catch, tr("The bars are 95% intervals.")))


def by_rule(stock: ManagedStock) -> Compared:
    study, trial = stock.study, stock.trial
    biomass = study.over_time(study.biomass_title, shapes=[charts.rule(y=1, label=tr("at MSY"))])
    lines = [
        Trajectory(tr("Biomass"), trial.years, trial.biomass_ratio.value, biomass),
        Trajectory(tr("Catch"), trial.years, trial.catch.value, study.over_time(study.catch_title)),
    ]
    return Compared(lines, trade_off(stock))


def trade_off(stock: ManagedStock) -> TradeOff:
    study, done = stock.study, stock.performance
    risk = Estimate(tr("Risk of collapse (%)"), 100 * done.risk)
    catch = Estimate(tr("Mean yearly catch ({unit})", unit=study.catch_unit), done.mean_catch)
    return TradeOff(risk, catch)
