"""How the Sardinella tab works, and where its numbers come from."""

from engine.origins import Origin
from engine.wind.fitting import DRAWS
from layouts.language import tr
from layouts.panels import Topic
from layouts.sardinella.study import SardinellaStudy


def origins(study: SardinellaStudy) -> list[tuple[Origin, str]]:
    if study.words.paper:
        source = (
            Origin.PUBLISHED,
            tr(
                "catch, effort and wind on Senegal's Petite Côte in 1966–1980, from Fréon (1983). "
                "The author estimated the canoes' share in ten of those years."
            ),
        )
        default = tr("the decay, which the author chose by hand so that catches level off at strong wind.")
    else:
        source = Origin.USER, tr("catch, effort and the index, from your file.")
        default = tr(
            "the decay, set to the rate at which your catch rate falls with effort, given the index."
        )
    found = [source, (Origin.FITTED, tr("the surface, its maxima and their intervals."))]
    if not study.analysis.fit.decay_is_fitted:
        untouched = study.analysis.assumed_decay == study.source.decay
        found.append((Origin.ASSUMED, default if untouched else tr("the decay, which you set.")))
    return found


def about(*, paper: bool) -> list[Topic]:
    model = (
        tr(
            "Trade winds drive the upwelling that feeds young sardinella. In Fréon's model the "
            "catch per unit effort rises in a straight line with the wind, and falls exponentially "
            "with effort at a rate called the decay. Catch is that rate of catch times the effort."
        )
        if paper
        else tr(
            "In Fréon's model the catch per unit effort rises or falls in a straight line with your index, "
            "and falls exponentially with effort at a rate called the decay. Catch is that rate of catch "
            "times the effort."
        )
    )
    dated = tr(
        "The paper's series end in 1980 and cover one nursery, with fishing elsewhere taken to "
        "have no effect on it. They are no advice for today's fishery."
    )
    return [
        Topic(
            tr("The model"),
            [
                model,
                tr(
                    "The maximum is the first peak of catch as effort grows. In the best years the formula "
                    "rises again far beyond that peak, or has no peak at all. Where it goes negative, zero "
                    "is drawn."
                ),
            ],
        ),
        Topic(
            tr("How sure it is"),
            [
                tr(
                    "The maximum depends on the decay, which the data hardly settle. With the decay fitted "
                    "there is usually no maximum. Move its slider to see how much rests on it."
                ),
                tr(
                    "Intervals come from {draws:,d} draws, each a new fit to resampled residuals. Those of "
                    "the maximum leave out the draws in which catch keeps rising, so read them with that "
                    "share. They hold no doubt about an assumed decay, or about the form of the model.",
                    draws=DRAWS,
                ),
                tr(
                    "Eleven rival forms of model, with and without the environment, each predict every year "
                    "from all the others. The environment clearly helps when the best of them beats all "
                    "those without it by more than chance would."
                ),
            ],
        ),
        Topic(
            tr("Limits"),
            [
                tr(
                    "Each year is taken at equilibrium: the stock has no memory, so the model cannot show a "
                    "collapse or a recovery, and it flatters a fishery whose effort is growing. The "
                    "environment may change how easily fish are caught as well as how many there are."
                ),
                *[dated] * paper,
            ],
        ),
    ]
