"""Each stock against its carrying capacity."""

import numpy as np

from engine.fleet.results.run import Output, Quantity
from layouts import charts, theme
from layouts.fleet_words import colours, options
from layouts.language import tr
from layouts.panels import Chart, Panel
from layouts.scenarios.study import ScenariosStudy


def stocks(chosen: ScenariosStudy) -> list[Panel]:
    names = options(chosen.model.stocks)
    changes = [chosen.change(Output(Quantity.STATUS, stock=stock)) for stock in names]
    before, after = 100 * np.array([(change.before, change.after) for change in changes]).T
    bars = [
        charts.bars(tr("Baseline"), before, list(names.values()), "#b8c3c9", orientation="h"),
        charts.bars(tr("Scenario"), after, list(names.values()), theme.MAIN, orientation="h"),
    ]
    share = tr("Biomass (% of carrying capacity)")
    height = max(270, 50 + 24 * len(names))
    return [
        Chart(
            "status",
            tr("Every stock {when}", when=chosen.when()),
            bars,
            charts.axes(share, tr("Stock"), y={"autorange": "reversed"}, shapes=[charts.rule(x=50)]),
            caption=tr(
                "Left of the dotted line a stock is overfished: it is below the biomass at which it grows "
                "fastest."
            ),
            width="half",
            height=height,
        ),
        chosen.frame.chart(
            "history",
            Output(Quantity.STATUS, stock=chosen.stock),
            of=chosen.stock_name,
            colour=colours(chosen.model.stocks)[chosen.stock],
            layout={"shapes": [charts.rule(y=50, label=tr("greatest growth"))], "y": {"range": [0, 105]}},
            caption=tr("Each run is measured against its own carrying capacity, which an event may change."),
            width="half",
            height=height,
        ),
    ]
