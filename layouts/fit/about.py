"""How the fit works, and its limits."""

from layouts.language import tr
from layouts.panels import Topic


def about() -> list[Topic]:
    return [
        Topic(
            tr("The criterion"),
            [
                tr(
                    "Each series' misfit is its sum of squared errors, divided by what its own mean would "
                    "leave. Catch rates are compared as ln(catch rate + 1), so give them in kg. The "
                    "criterion is the sum of the misfits (equation 11 of Pech et al. 2001). A blank is "
                    "skipped, and a zero counts."
                )
            ],
        ),
        Topic(
            tr("The search"),
            [
                tr(
                    "All at once, every free parameter moves together, from several starts. In stages, you "
                    "pick parameters and weights, as the paper did about a hundred times. A gentle pull "
                    "towards the starting model holds what the series leave open; it is not counted in the "
                    "criterion."
                )
            ],
        ),
        Topic(
            tr("Your own series"),
            [
                tr(
                    "A table needs year, month, quarter or fortnight (or a date), stratum, stock, effort, "
                    "and cpue or catch. The starter model gives each stratum one tactic. Its boats may "
                    "stay ashore, or move to the strata that you tick with it. Prices and trip costs are "
                    "assumed until you give them."
                ),
                tr(
                    "A starter model must also land each stock's total catch and end near each series' "
                    "recent level, and its trends stop with the series. This raises its misfit a little. No "
                    "unit of effort or of money changes how it behaves."
                ),
            ],
        ),
        Topic(
            tr("Limits"),
            [
                tr(
                    "Effort and catch rates seldom settle a stock's size, and a trend in catchability can "
                    "stand in for one in the stock. A good fit does not make the model right: look at the "
                    "hindcast, and at the bands in the scenarios. Residuals come in runs, so no confidence "
                    "intervals are given."
                )
            ],
        ),
    ]
