"""How the Production tab works, and its limits."""

from layouts.language import tr
from layouts.panels import Topic


def about(*, is_state_space: bool) -> list[Topic]:
    models = [
        tr(
            "A stock grows back towards its unfished biomass, K. The most that it can give year after year "
            "is the maximum sustainable yield, MSY. Schaefer's model puts that peak at half of K, Fox's at "
            "37%, and Pella and Tomlinson's wherever its shape m says."
        ),
        tr(
            "Canoes cannot go everywhere. Laloë therefore added to Schaefer's model a share α of K that is "
            "out of their reach, so that heavy fishing levels the catch off and never empties the stock. "
            "The fleet model of the Scenarios tab is built on this."
        ),
    ]
    certainty = [
        tr(
            "Each fit starts from 32 places. Intervals come from 400 refits to simulated series, whose "
            "errors are as large and as persistent as the residuals, widened where the likelihood allows "
            "more. With persistent errors they are still somewhat too narrow."
        ),
        tr(
            "The checklist can show that a fit is bad, never that a model is right: in the paper's example "
            "the wrong model passes every check. Compare the four models before you quote one."
        ),
    ]
    limits = tr(
        "Growth and catchability never change, and every index is taken to follow the accessible biomass. "
        "Better gear, a shifting environment or unreported catches will mislead the fit. Projections leave "
        "out good and bad years."
    )
    if is_state_space:
        certainty = _state_space()
        limits = tr(
            "Every index is taken to follow the accessible biomass. Unreported catches, or catch rates that "
            "hold up while the stock falls, will mislead the fit. The rules' trials imitate each new "
            "assessment and do not refit it, and take the catch to be enforced exactly."
        )
    return [
        Topic(tr("The four models"), models),
        Topic(tr("How sure it is"), certainty),
        Topic(tr("Limits"), [limits]),
    ]


def _state_space() -> list[str]:
    return [
        tr(
            "The stock has good and bad years, and the indices have errors of their own. The fit draws 2,000 "
            "histories that agree with the data and with the priors, which say what is believed beforehand. "
            "Each figure is their median, and each chance is a share of them."
        ),
        tr(
            "Catch rates are taken to creep up by about 1% a year, as boats improve. The intervals also hold "
            "an error measured on 69 assessed stocks: there they held the accepted status nearly 9 times "
            "in 10."
        ),
        tr(
            "Where catches are under a third of their peak and the fit says that all is well, the status is "
            "withheld. Of such assessed stocks, 4 in 10 were overfished."
        ),
        tr(
            "The usual priors suit a stock that has been fished at between a third of its rate at MSY and "
            "four times that rate. For one that is hardly fished they understate MSY: give a range for K."
        ),
    ]
