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
                    "A gain compares that run with one that has past effort and no rules. The safest option "
                    "is the one that does best in its worst year. An option has paid back when the landings "
                    "since it began have caught up with those without it."
                ),
            ],
        ),
        Topic(
            tr("Where the catches come from"),
            [
                tr(
                    "The paper's catch at age is unpublished. Ours is reconstructed to give its Table 4 and "
                    "its four annual yields, so it agrees with them by design. Table 5 was kept out, and is "
                    "the test."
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
