"""The Sardinella tab's page for someone who decides."""

from dataclasses import replace

from layouts.documents import Brief
from layouts.language import percent, tr
from layouts.sardinella import surfaces
from layouts.sardinella.answer import answer
from layouts.sardinella.study import SardinellaStudy


def brief(study: SardinellaStudy) -> Brief:
    limit = tr("The stock has no memory in this model, so it cannot show a collapse or a recovery.")
    if not study.analysis.fit.converged:
        return Brief(answer(study), [], "", limit)
    sureness = tr(
        "The maximum depends on how fast the catch rate falls with effort, which the data hardly settle. "
        "In {share} of trial fits there is no maximum, and its interval leaves those out.",
        share=percent(study.maximum.share_without),
    )
    table = replace(surfaces.typical_table(study), title=tr("Poor and good years"))
    return Brief(answer(study), [surfaces.slice_chart(study)], sureness, limit, table)
