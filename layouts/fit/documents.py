"""What the Fit tab gives to the Brief and the Report."""

from collections.abc import Sequence
from dataclasses import replace

from engine.fleet.fitting.procedure import Outcome
from layouts.documents import Brief, Section
from layouts.fit import figures, judging, status
from layouts.fit.words import series_name
from layouts.fleet_quality import summary
from layouts.language import tr
from layouts.panels import Answer, Chart

_MOST_STOCKS = 8
_WORST_SERIES = 6


def brief(outcome: Outcome | None, answer: Answer, series: Sequence[Chart]) -> Brief:
    """About the stocks where they were assessed, and otherwise about one `series` and its fit."""
    if outcome is None:
        return Brief(answer, [], "", "")
    quality = outcome.quality.model_copy(update={"series_name": ""})  # the title names them
    sureness = summary(outcome.fit.model.model_copy(update={"quality": quality}))
    if not outcome.quality.status:
        limit = tr("The stocks were not assessed, so a trend in catchability can hide a falling stock.")
        return Brief(answer, series, sureness, limit)
    limit = tr("Catch rates can stay high while a schooling stock falls. The status is then too hopeful.")
    charts = [panel for panel in status.panels(outcome) if isinstance(panel, Chart)]
    table = status.table(outcome)
    return Brief(answer, charts[:1], sureness, limit, replace(table, rows=table.rows[:_MOST_STOCKS]))


def report(outcome: Outcome, worst_first: Sequence[int]) -> list[Section]:
    """What the views show a part at a time. The Report leaves out the part that they have given."""
    every = outcome.comparison.observations.series
    residuals = [
        replace(figures.residuals(outcome, index), title=series_name(every[index]), width="half")
        for index in worst_first[:_WORST_SERIES]
    ]
    kinds = dict.fromkeys(parameter.kind for parameter in outcome.comparison.space.parameters)
    estimates = [judging.estimates_table(outcome, kind) for kind in kinds if outcome.fit.stages]
    return [
        Section(tr("The other series"), [figures.glance(outcome, index) for index in worst_first]),
        Section(tr("Residuals of the worst fitted series"), residuals),
        Section(tr("The other parameters"), estimates),
    ]
