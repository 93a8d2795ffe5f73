"""The Fit tab's side pane."""

from callbacks.tabs.fit.editing import weight_editor
from callbacks.tabs.fit.state import FitState, study
from callbacks.uploads import Stored
from data.fleet.files import MODELS, load_model
from engine.fleet.fitting.plan import word
from engine.fleet.fitting.starter import STARTER
from layouts.controls import Button, Choice, Control, Group, Note, Number, Row, Several, Upload
from layouts.fit.words import kind_options
from layouts.fleet_words import name_of, title_of
from layouts.language import tr


def controls(state: FitState) -> list[Control]:
    chosen = study(state)
    models = {name: name_of(load_model(name)) for name in MODELS}
    models[STARTER] = tr("Starter model, built from the series")
    own = isinstance(state.model, Stored)
    if own:
        models[""] = name_of(chosen.fit.model)
    ways = {False: tr("All at once"), True: tr("In stages")}
    return [
        Upload(
            "series", tr("Load your survey series"), empty=tr("a synthetic copy of the paper's 43 series")
        ),
        *([] if state.series else [Button(tr("Download them as a template"), "template", look="quiet")]),
        Choice(
            "model_name",
            tr("Starting model"),
            models,
            action="use_model",
            fallback="" if own else state.model,
        ),
        Choice("staged", tr("Way of fitting"), ways, buttons=True),
        *(_stage(state) if state.staged and chosen.outcome else []),
        *_buttons(state),
        _settings(state),
        _files(state),
    ]


def _stage(state: FitState) -> list[Control]:
    chosen = study(state)
    model, parameters = chosen.model, chosen.compared.comparison.space.parameters
    tags = {tag for parameter in parameters for tag in parameter.tags}
    items = (*model.tactics, *model.strategies, *model.strata, *model.stocks)
    owners = {word(item.id): title_of(item) for item in reversed(items) if word(item.id) in tags}
    return [
        Several("kinds", tr("Parameters of the next stage"), kind_options(parameters), empty=tr("all")),
        Several("owners", tr("Of these stocks, strata, fleets or tactics"), owners, empty=tr("all")),
        Group(tr("Weights of the series"), weight_editor(state), folded=True, key="weights"),
    ]


def _buttons(state: FitState) -> list[Control]:
    if state.job:
        return [Button(tr("Stop and keep the best so far"), "cancel", look="main")]
    chosen = study(state)
    fit, unusable = chosen.fit, chosen.outcome is None
    label = tr("Run this stage") if state.staged else tr("Fit the model")
    buttons = [
        Button(label, "start", look="main", disabled=unusable),
        Button(tr("Use in scenarios"), "use_in_scenarios"),
    ]
    steps = [Button(tr("Undo the last stage"), "undo_stage"), Button(tr("Start again"), "start_again")]
    unchecked: list[Control] = [
        Note(tr("The scenarios get bands once the fit has its plausible models.")),
        Button(tr("Find them, and run the hindcast"), "check"),
    ]
    return [
        Row(buttons),
        *([Row(steps)] if state.staged and fit.stages else []),
        *(unchecked if fit.stages and not fit.members and state.members else []),
    ]


def _settings(state: FitState) -> Group:
    pull = tr("At 1, moving a parameter by a factor of 2.7 costs as much as one typical value of a series.")
    return Group(
        tr("Search and checks"),
        [
            Number("pull", tr("Pull towards the starting model"), help=pull),
            Number("starts", tr("Number of starts"), whole=True, fallback=state.next_stage.starts),
            Number("iterations", tr("Most iterations"), whole=True),
            Number("hindcast", tr("Years left out in the hindcast"), whole=True),
            Number("members", tr("Plausible models for the scenarios"), whole=True),
        ],
        folded=True,
        key="search",
    )


def _files(state: FitState) -> Group:
    chosen = study(state)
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
