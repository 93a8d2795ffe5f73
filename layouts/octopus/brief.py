"""The Octopus tab's page for someone who decides. It is about the option on screen."""

import math
from dataclasses import replace

from engine.octopus.advice import ALL_YEARS
from layouts.documents import Brief
from layouts.language import plural, tr
from layouts.octopus import answer as answers
from layouts.octopus import doubts, maps, stock, words
from layouts.octopus.study import OctopusStudy
from layouts.panels import Chart, Table, TableRow


def brief(study: OctopusStudy) -> Brief:
    answer, agreement, option = answers.answer(study), study.agreement, study.option
    if not study.analysis.catch.monthly:
        charts = [panel for panel in stock.cohorts(study) if isinstance(panel, Chart)]
        return Brief(answer, charts, tr("The last years are the least sure: they rest on the assumed F."), "")
    if option.has_rule or option != agreement.advised:
        sentence, doubt = answers.verdict(agreement, option)
        answer = replace(answer, sentence=sentence, doubt=doubt, figures=answers.robustness(study, option))
    sureness = tr(
        "In all {count} plausible models this option comes within {margin} of the best one. They share one "
        "natural mortality, which is poorly known: the lower it is, the more any rule gains.",
        count=len(agreement.models),
        margin=plural("{count} point", "{count} points", math.ceil(agreement.shortfall(option))),
    )
    limit = tr("Costs are ignored, and sparing spawners earns nothing in this model.")
    return Brief(answer, [maps.closures(study), doubts.own_years(study)], sureness, limit, _beside(study))


def _beside(study: OctopusStudy) -> Table:
    agreement = study.agreement
    options = {tr("Advised option"): agreement.advised, tr("Safest option"): agreement.safest}
    if study.option not in options.values():
        options = {tr("This option"): study.option, **options}
    rows: list[TableRow] = []
    for name, option in options.items():
        gains = agreement.of(option)
        spans = (words.span_cell(gains[:, year]) for year in (ALL_YEARS, agreement.worst_year(option)))
        rows.append([name, words.rules(option), *spans])
    header = ["", tr("Option"), tr("All years together"), tr("Worst year")]
    return Table("options", words.change_title(study.analysis), header, rows)
