"""The Production tab's tables."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from data.production.examples import PAPER_PELLA_FIT
from engine.messages import Message
from engine.origins import Origin
from engine.production.checks import TITLES
from engine.production.fit import Fit
from engine.production.settings import FORM_NAMES, Driver, Form
from engine.production.state_space.posterior import Posterior
from layouts.language import number, percent, say, tr
from layouts.panels import Cell, Table
from layouts.production.study import ProductionStudy, ratio, span

_Rows = list[list[str | Cell]]


def estimates(study: ProductionStudy) -> Table:
    result, year = study.assessment, study.last_year
    values, labels = {**result.estimates, **result.against_f01}, _labels(study)
    if study.status_known:
        labels |= {
            "biomass_ratio": tr("B/B_MSY in {year}", year=year),
            "mortality_ratio": tr("F/F_MSY in {year}", year=year),
            "biomass_ratio_01": tr("B/B0.1 in {year} (CECAF)", year=year),
            "mortality_ratio_01": tr("F/F0.1 in {year} (CECAF)", year=year),
        }
    rows: _Rows = [[label, *map(_cell, values[name])] for name, label in labels.items()]
    if isinstance(study.fit, Posterior):
        for name, estimate in zip(study.series_names, study.fit.catchabilities, strict=True):
            rows.append([tr("Catchability q of {name}", name=name), *map(_cell, estimate)])
    header = [tr("Quantity"), tr("Estimate"), tr("95% low"), tr("95% high")]
    return Table("estimates", tr("Estimates"), header, rows, width="half", caption=study.reservation)


def lesson(study: ProductionStudy) -> Table:
    """The paper's own fit is set beside ours where the two are of the same model to the same catches."""
    same = (study.form, study.driver, study.record.series.origin) == (
        Form.PELLA,
        Driver.EFFORT,
        Origin.PUBLISHED,
    )
    printed = [PAPER_PELLA_FIT] if same else []
    rows: _Rows = [
        [
            label,
            _cell(getattr(study.truth, name)),
            _cell(study.fit.values[name]),
            *(_cell(values[name]) for values in printed),
        ]
        for name, label in _labels(study).items()
        if name in (*PAPER_PELLA_FIT, "alpha")
    ]
    header = [tr("Quantity"), tr("True stock"), tr("Fitted here"), *([tr("Paper's fit")] if same else [])]
    return Table("lesson", tr("True and fitted values"), header, rows, width="half")


def forms(studies: Sequence[ProductionStudy], refusals: Mapping[Form, Message]) -> Table:
    """Akaike's criterion ranks the fits by maximum likelihood. State-space fits are not ranked."""
    best = min((study.fit.aicc for study in studies if isinstance(study.fit, Fit)), default=None)
    year, unit = studies[0].last_year, studies[0].catch_unit

    def column(study: ProductionStudy) -> list[Cell]:
        result, cells = study.assessment, []
        for name in ("msy", "biomass_ratio", "mortality_ratio"):
            estimate = result.estimates[name]
            write: Callable[[float], str] = number if name == "msy" else ratio
            is_known = result.finds_msy if name == "msy" else study.status_known
            value = Cell(write(estimate.value), estimate.value) if is_known else Cell(tr("Unknown"))
            cells += [value, Cell(span(estimate, write))]
        cells.append(Cell(percent(result.fit.r_squared, 2), result.fit.r_squared))
        if isinstance(study.fit, Fit) and best is not None:
            cells.append(Cell(number(round(study.fit.aicc - best, 1)), study.fit.aicc - best))
        else:
            cells.append(
                Cell(number(result.retrospective.hindcast_ratio), result.retrospective.hindcast_ratio)
            )
        failed = len(result.failures)
        return [*cells, Cell(str(failed), failed, "loss" if failed else "")]

    if best is None:
        score = tr("Error a year ahead (1 = repeating the last value)")
        notes = [tr("The data can seldom tell these models apart. Trust what they all say.")]
    else:
        score = tr("AICc above the best")
        notes = [
            tr("Akaike's criterion (AICc) cannot tell apart models that are within about 2 of each other.")
        ]
    labels = [
        *(tr("MSY ({unit})", unit=unit), tr("95% interval")),
        *(tr("Biomass in {year} (1 = at MSY)", year=year), tr("95% interval")),
        *(tr("Fishing rate in {year} (1 = at MSY)", year=year), tr("95% interval")),
        *(tr("Variance explained"), score, tr("Checks failed")),
    ]
    rows = list(zip(labels, *map(column, studies), strict=True))
    notes += [
        tr("{label}: {text}", label=tr(FORM_NAMES[form]), text=say(why)) for form, why in refusals.items()
    ]
    header = [tr("Quantity"), *(study.name for study in studies)]
    return Table("forms", tr("The models side by side"), header, rows, caption=" ".join(notes))


def checklist(study: ProductionStudy) -> Table:
    verdicts = {
        True: Cell(tr("Passed"), tone="gain"),
        False: Cell(tr("Failed"), tone="loss"),
        None: Cell(tr("Not run")),
    }
    rows: _Rows = [
        [tr(TITLES[check.key]), verdicts[check.passed], say(check.finding)]
        for check in study.assessment.checks
    ]
    caption = tr(
        "Only the checks on convergence and on the priors bear on the advice. On simulated stocks the others "
        "did not pick out bad advice: read them for what the model misses. All judge the model alone, "
        "without its error on real stocks."
    )
    header = [tr("Check"), tr("Verdict"), tr("Finding")]
    return Table("checks", tr("Checklist"), header, rows, caption=caption if study.is_state_space else "")


def inputs(study: ProductionStudy) -> Table:
    """The series as it was fitted."""
    seen, environment = study.fit.observations, study.record.series.environment
    columns = {study.catch_title: seen.catch, **dict(zip(study.series_names, seen.values, strict=True))}
    if environment is not None and study.is_state_space:
        columns[study.environment_name] = environment
    count = len(seen.years) + int(np.isfinite(seen.values[:, -1]).any())
    rows: _Rows = [
        [
            str(seen.years[0] + at),
            *(_cell(float(values[at])) if at < len(values) else "" for values in columns.values()),
        ]
        for at in range(count)
    ]
    return Table("inputs", tr("The series that was fitted"), [tr("Year"), *columns], rows)


def _cell(value: float) -> Cell:
    return Cell("∞" if value == float("inf") else number(value, 4), value)


def _labels(study: ProductionStudy) -> dict[str, str]:
    """Of the quantities that this fit estimates."""
    labels = {
        "msy": tr("MSY ({unit})", unit=study.catch_unit),
        "effort_msy": tr("Effort at MSY"),
        "b_msy": tr("Biomass at MSY"),
        "f_msy": tr("Fishing rate at MSY (a year)"),
        "K": tr("Unfished biomass K"),
        "B0": tr("First year's biomass B0"),
        "r": tr("Growth rate r (a year)"),
        "q": tr("Catchability q"),
        "alpha": tr("Inaccessible share α"),
        "process_error": tr("Size of good and bad years"),
        "creep": tr("Yearly rise in catchability (0.01 = 1%)"),
        "environment_effect": tr("Effect of the environment (one standard deviation)"),
    }
    if study.is_state_space:
        del labels["q"]  # each index has its own row
    if study.form is Form.PELLA:
        labels["m"] = tr("Shape m (1 = Fox, 2 = Schaefer)")
    return {name: label for name, label in labels.items() if name in study.fit.values}
