"""What the Production tab gives to Compare."""

from engine.production.findings import Projection
from layouts import charts
from layouts.comparison import Compared, Estimate, TradeOff, Trajectory
from layouts.language import tr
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
