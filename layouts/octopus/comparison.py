"""What the Octopus tab gives to Compare."""

import numpy as np

from engine.compiled import Floats
from engine.octopus.advice import ALL_YEARS, Analysis
from layouts import charts
from layouts.comparison import Compared, Estimate, TradeOff, Trajectory
from layouts.language import tr
from layouts.octopus import words
from layouts.octopus.study import OctopusStudy


def compared(study: OctopusStudy) -> Compared:
    analysis = study.analysis
    if not analysis.catch.monthly:
        return Compared(_stock(analysis))
    catch, run, reference = analysis.catch, analysis.run(study.option), analysis.reference
    months = catch.step_years + (catch.step_months - 1) / 12

    def monthly(title: str, y_title: str, after: Floats, before: Floats) -> Trajectory:
        return Trajectory(
            title, months, after, charts.by_year(y_title), baseline=before, baseline_name=tr("No rules")
        )

    def estimate(period: str, gains: Floats) -> Estimate:
        title = f"{words.change_title(analysis)}, {period}"
        return Estimate(title, float(gains[0]), float(gains.min()), float(gains.max()))

    gains = study.agreement.of(study.option)
    return Compared(
        [
            monthly(
                tr("Yield"), tr("Yield (t a month)"), run.yield_t.sum(axis=1), reference.yield_t.sum(axis=1)
            ),
            monthly(tr("Biomass"), tr("Biomass (t)"), run.biomass_t, reference.biomass_t),
        ],
        TradeOff(
            estimate(tr("worst year"), np.nanmin(gains[:, :ALL_YEARS], axis=1)),
            estimate(tr("all years"), gains[:, ALL_YEARS]),
            tr("Bars span all the plausible models."),
        ),
    )


def _stock(analysis: Analysis) -> list[Trajectory]:
    catch, cohorts = analysis.catch, analysis.cohorts
    fishing, recruits = cohorts.fishing_mortality.mean(axis=1), cohorts.recruitment * catch.animals_per_unit
    return [
        Trajectory(tr("Mean fishing mortality F"), catch.years, fishing, charts.by_year(tr("F (a year)"))),
        Trajectory(tr("Recruits"), catch.years, recruits, charts.by_year(tr("Recruits a year"))),
    ]
