"""How the fit works, and its limits."""

from layouts.language import tr
from layouts.panels import Topic


def about() -> list[Topic]:
    return [
        Topic(
            tr("Stock status"),
            [
                tr(
                    "A starter model first assesses each stock from its yearly catch rates over all gears. "
                    "A fall is taken as the stock's, and catchability may creep by about 1 % a year. Each "
                    "plausible model follows one draw of that assessment. Level series cannot tell a light "
                    "fishery from an overfished one, so give what you know."
                ),
                tr(
                    "It assumes that the survey's effort follows all the fishing on a stock. Catch rates "
                    "that stay high as a schooling stock falls make the status too hopeful."
                ),
            ],
        ),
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
                    "A good fit does not make the model right: look at the hindcast, and at the bands in the "
                    "scenarios. Only a starter model assesses its stocks. In any other, a trend in "
                    "catchability can hide a falling stock."
                )
            ],
        ),
    ]
