"""The Fit tab's side pane."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from data.fleet.files import MODELS, load_model
from engine.fleet.fitting.plan import Weight, word
from engine.fleet.fitting.procedure import Outcome
from engine.fleet.fitting.starter import STARTER
from layouts.controls import Button, Choice, Control, Group, Note, Number, Row, Several, Upload
from layouts.fit import setup
from layouts.fit.editors import weight_editor
from layouts.fit.study import FitStudy
from layouts.fit.words import kind_options, series_name
from layouts.fleet_words import name_of, title_of
from layouts.language import tr

SERIES_A_PAGE = 48


class Settings(NamedTuple):
    """Those that decide which controls there are."""

    model_name: str  # empty for a file or an edited model
    staged: bool
    running: bool
    starts: int
    wants_members: bool
    weights: Sequence[Weight]
    fleets: Sequence[Sequence[str]]  # as ticked


def controls(chosen: FitStudy, settings: Settings) -> list[Control]:
    models = {name: name_of(load_model(name)) for name in MODELS}
    models[STARTER] = tr("Starter model, built from the series")
    if not settings.model_name:
        models[""] = name_of(chosen.fit.model)
    return [
        Upload(
            "series", tr("Load your survey series"), empty=tr("a synthetic copy of the paper's 43 series")
        ),
        *([] if chosen.file_name else [Button(tr("Download them as a template"), "template", look="quiet")]),
        *([setup.questions(chosen, settings.fleets)] if settings.model_name == STARTER else []),
        *(_stage(chosen, settings) if settings.staged and chosen.outcome else []),
        *_buttons(chosen, settings),
        *([setup.money(chosen.plain)] if chosen.takes_money else []),
        _search(settings, models),
        _files(chosen),
    ]


def _stage(chosen: FitStudy, settings: Settings) -> list[Control]:
    model, parameters = chosen.model, chosen.compared.comparison.space.parameters
    tags = {tag for parameter in parameters for tag in parameter.tags}
    items = (*model.tactics, *model.strategies, *model.strata, *model.stocks)
    owners = {word(item.id): title_of(item) for item in reversed(items) if word(item.id) in tags}
    return [
        Several("kinds", tr("Parameters of the next stage"), kind_options(parameters), empty=tr("all")),
        Several("owners", tr("Of these stocks, strata, fleets or tactics"), owners, empty=tr("all")),
        Group(
            tr("Weights of the series"),
            weight_editor(chosen.compared, settings.weights),
            folded=True,
            key="weights",
        ),
    ]


def _buttons(chosen: FitStudy, settings: Settings) -> list[Control]:
    if settings.running:
        return [Button(tr("Stop and keep the best so far"), "cancel", look="main")]
    fit, label = chosen.fit, tr("Run this stage") if settings.staged else tr("Fit again")
    buttons = [Button(tr("Use in scenarios"), "use_in_scenarios")]
    if settings.staged or fit.stages:
        look: Literal["main", "plain"] = "main" if settings.staged else "plain"
        buttons.insert(0, Button(label, "start", look=look, disabled=chosen.outcome is None))
    steps = [Button(tr("Undo the last stage"), "undo_stage"), Button(tr("Start again"), "start_again")]
    unchecked: list[Control] = [
        Note(tr("The scenarios get bands once the fit has its plausible models.")),
        Button(tr("Find them, and run the hindcast"), "check"),
    ]
    return [
        Row(buttons),
        *([Row(steps)] if settings.staged and fit.stages else []),
        *(unchecked if fit.stages and not fit.members and settings.wants_members else []),
    ]


def next_step(chosen: FitStudy, staged: bool) -> list[Button]:
    """The button beside the answer."""
    if chosen.fit.stages:
        return [Button(tr("Try policies"), "try_policies", look="main")]
    return [] if staged else [Button(tr("Fit the model"), "start", look="main", disabled=not chosen.outcome)]


def _search(settings: Settings, models: dict[str, str]) -> Group:
    pull = tr(
        "At 1, moving a parameter by a factor of 2.7 costs as much as one typical value of a series, or ten "
        "in a starter model."
    )
    return Group(
        tr("Model, search and checks"),
        [
            Choice(
                "model_name", tr("Starting model"), models, action="use_model", fallback=settings.model_name
            ),
            Choice(
                "staged",
                tr("Way of fitting"),
                {False: tr("All at once"), True: tr("In stages")},
                buttons=True,
            ),
            Number("pull", tr("Pull towards the starting model"), help=pull),
            Number("starts", tr("Number of starts"), whole=True, fallback=settings.starts),
            Number("iterations", tr("Most iterations"), whole=True),
            Number("hindcast", tr("Years left out in the hindcast"), whole=True),
            Number("members", tr("Plausible models for the scenarios"), whole=True),
        ],
        folded=True,
        key="search",
    )


def _files(chosen: FitStudy) -> Group:
    fit, unusable = chosen.fit, chosen.outcome is None
    return Group(
        tr("Open and save"),
        [
            Row(
                [
                    Button(tr("Open a model"), "use_model", file=True),
                    Button(tr("Save the model"), "save", "model"),
                ]
            ),
            Button(tr("Save its plausible models"), "save", "members", disabled=not fit.members),
            Button(tr("Save the starting model"), "save", "start"),
            Row(
                [
                    Button(tr("Fitted series (CSV)"), "save", "csv", disabled=unusable),
                    Button(tr("Fitted series (xlsx)"), "save", "xlsx", disabled=unusable),
                ]
            ),
        ],
        folded=True,
        key="files",
    )


def series_choice(outcome: Outcome, usual: int) -> Choice:
    series = outcome.comparison.observations.series
    names = {one.name: series_name(one) for one in series}
    return Choice("shown", tr("Series"), names, fallback=series[usual].name)


def page_choice(count: int) -> list[Control]:
    pages = {
        page: f"{first + 1}–{min(first + SERIES_A_PAGE, count)}"
        for page, first in enumerate(range(0, count, SERIES_A_PAGE))
    }
    return [Choice("page", tr("Series, the worst fitted first"), pages)] if len(pages) > 1 else []
