"""What the Flexibility tab gives to Compare."""

from engine.fleet.results.run import Output, Quantity
from layouts import charts
from layouts.comparison import Compared, Estimate, TradeOff, Trajectory
from layouts.fleet_words import quantity_name, unit_of
from layouts.flexibility.study import TOTALS, FlexibilityStudy
from layouts.language import tr


def compared(study: FlexibilityStudy) -> Compared:
    model, means = study.narrow.model, study.before_and_after()

    def trajectory(quantity: Quantity) -> Trajectory:
        unit, scale = unit_of(model, quantity, yearly=True)
        before, after = (
            run.series(Output(quantity, artisanal=True), yearly=True) / scale for run in study[:2]
        )
        title = tr("{label}: {text}", label=quantity_name(model, quantity), text=tr("all canoes"))
        years, layout = study.narrow.times(yearly=True), charts.by_year(unit)
        return Trajectory(title, years, after, layout, baseline=before, baseline_name=tr("Flexible fleets"))

    def estimate(title: str, quantity: Quantity) -> Estimate:
        before, after = means[quantity]
        return Estimate(f"{title} (%)", 100 * (after / before - 1))

    point = TradeOff(
        estimate(tr("Change in catch"), Quantity.CATCH), estimate(tr("Change in income"), Quantity.INCOME)
    )
    return Compared([trajectory(quantity) for quantity in TOTALS], point)
