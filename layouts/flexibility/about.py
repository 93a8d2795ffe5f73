"""How the Flexibility tab works, and its limits."""

from layouts.language import tr
from layouts.panels import Topic


def about() -> list[Topic]:
    model = tr(
        "Laloë and Samba (1991) simulate Senegal's fishery for 13 years, month by month. Units move towards "
        "the tactics that paid more than their fleet's average, last month and a year ago. The flexible and "
        "narrow fleets have the same units, gears and stocks, and differ only in the tactics that they may "
        "use."
    )
    changes = tr(
        "Both meet the same changes. Four tactics start in year 6. Bluefish lines weaken in year 7. "
        "Industrial fishing of horse mackerels doubles in year 9. In year 10 sole nets are allowed, dentex "
        "double in price and bluefish move out of reach."
    )
    calibration = tr(
        "The paper prints one cost and one stock's seasons. A script chose the rest to give its yields, its "
        "peak of sole netting, its best dentex catches when dentex are hardest to reach, and its lower "
        "totals for narrow fleets. That agreement is therefore no test."
    )
    income = tr(
        "Fishing income is the value of the catch less trip costs. The paper's revenue adds the worth of "
        "other work, which is no measured income. With the unpublished values drawn at random, narrow "
        "fleets nearly always have less fishing income, by a few per cent, but seldom less of that revenue."
    )
    scan = tr(
        "Three rows of the narrow fleets' table look mis-scanned, and are corrected here. The conclusion "
        "also holds with the table as scanned."
    )
    two_stocks = tr(
        "In Laloë's example, units choose between two stocks until both pay the same. Part of stock B is out "
        "of reach, so it always pays something, and takes ever more of a growing fleet. A model of A "
        "alone cannot predict the effort on A."
    )
    limits = tr(
        "Prices and numbers of units are fixed, and changing tactics costs nothing. Years count from the "
        "start of the simulation. The paper itself finds that its model makes more trips than the real "
        "fishery."
    )
    return [
        Topic(tr("The model"), [model, changes]),
        Topic(tr("How sure it is"), [calibration, income, scan]),
        Topic(tr("Two stocks"), [two_stocks]),
        Topic(tr("Limits"), [limits]),
    ]
