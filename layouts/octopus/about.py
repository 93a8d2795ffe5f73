"""How the Octopus tab works, and its limits."""

from layouts.language import tr
from layouts.panels import Topic


def about() -> list[Topic]:
    return [
        Topic(
            tr("From landings to advice"),
            [
                tr(
                    "The method is Jouffre and Caverivière's. Landings by commercial category become numbers "
                    "at age. A cohort analysis finds the recruits and the fishing mortality F that explain "
                    "them. The same recruits are then fished again, with F removed in the closed months and "
                    "at the ages under the minimum size."
                ),
                tr(
                    "A gain compares that run with one that has past effort and no rules. An option has paid "
                    "back when the landings since it began have caught up with those without it. It is "
                    "started afresh in each year, and given 12 months."
                ),
            ],
        ),
        Topic(
            tr("How the advice is chosen"),
            [
                tr(
                    "Catches cannot tell the fishing mortality of the last month, so it is also halved and "
                    "doubled. With five reconstructions of the paper's catches, that makes 15 plausible "
                    "models; with your own catches, three. They share your natural mortality M."
                ),
                tr(
                    "The advised option is the one that trails each model's own best by least. Options "
                    "within a point of it count as tied, and the shortest closure wins, then the smallest "
                    "size. The safest option does best in its worst year of any model; a tie goes to the "
                    "higher gain."
                ),
            ],
        ),
        Topic(
            tr("Where the catches come from"),
            [
                tr(
                    "The paper's catch at age is unpublished. Ours are reconstructed to give its Table 4 and "
                    "its four annual yields, so they agree with them by design. Table 5 was kept out, and is "
                    "the test. The five share one method, and with it any error of that method."
                ),
                tr(
                    "Table 4 covers closures from May to November only. Other options, and the recruitment "
                    "and F of any one month, depend more on how the reconstruction was smoothed."
                ),
            ],
        ),
        Topic(
            tr("What it leaves out"),
            [
                tr(
                    "Recruitment does not depend on the stock, so sparing spawners earns nothing here. "
                    "Costs are ignored, and prices do not respond to landings. Natural mortality M is "
                    "poorly known: the lower it is, the more any rule gains."
                ),
                tr("A closure at the very end of the series bears its cost, but has no time to pay back."),
            ],
        ),
    ]
