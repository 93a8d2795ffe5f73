"""The levers, the goals, and the terms on which policies are judged."""

from collections.abc import Mapping

from engine.fleet.policy.case import MAX_YEARS, YEARS, Case
from engine.fleet.policy.lattice import MAX_FUEL, MAX_LIMIT
from engine.fleet.policy.measures import ALL, Lever, Measures, month_grain
from engine.fleet.results.run import Quantity
from layouts.controls import Button, Choice, Control, Group, Note, Number, Row, Several, Slider
from layouts.fleet_words import options, unit_of
from layouts.language import capitalised, month_name, tr
from layouts.policy.study import Found
from layouts.policy.words import closable_names, lever_name, policy_name
from layouts.scenarios.controls import model_controls
from layouts.scenarios.events import event_label


def levers(case: Case, measures: Measures) -> list[Control]:
    today = tr("today")
    sliders = {
        Lever.LICENCES: Slider("licences", lever_name(case, Lever.LICENCES), 0, 100, 1, "%", 100, today),
        Lever.INDUSTRIAL: Slider(
            "industrial", lever_name(case, Lever.INDUSTRIAL), 0, 150, 1, "%", 100, today
        ),
        Lever.FUEL: Slider(
            "fuel",
            lever_name(case, Lever.FUEL),
            -MAX_FUEL,
            MAX_FUEL,
            1,
            "%",
            0,
            today,
            help=tr("Of trip costs. Below zero, a tax."),
        ),
    }
    return [
        *(_closure(case) if Lever.CLOSURE in case.levers else ()),
        *(slider for lever, slider in sliders.items() if lever in case.levers),
        *_limit(case, measures.limit_stock),
        Slider(
            "compliance",
            tr("Compliance"),
            0,
            100,
            1,
            "%",
            help=tr("The share of units that obey the closed season, licences and catch limit."),
        ),
    ]


def _closure(case: Case) -> list[Control]:
    grain = month_grain(case.model.steps_per_year)
    months = {month: capitalised(month_name(month)) for month in range(1, 13, grain)}
    whom = {key: capitalised(name) for key, name in closable_names(case).items()} | {ALL: tr("Everyone")}
    return [
        Slider("closed_months", lever_name(case, Lever.CLOSURE), 0, 12, grain, tr("months"), 0, tr("today")),
        Row([Choice("closed_from", tr("Closed from"), months), Choice("closed_for", tr("Closed to"), whom)]),
    ]


def _limit(case: Case, stock: str | None) -> list[Control]:
    stocks = dict([(None, tr("No limit")), *options(case.model.stocks).items()])
    choice = Choice("limit_stock", tr("Catch limit on"), stocks, action="limit_stock")
    if stock is None:
        return [choice]
    usual, step = case.usual_limit(stock), case.limit_step(stock)
    top = case.round_limit(stock, max(round(MAX_LIMIT * usual / step), 1))
    unit, _ = unit_of(case.model, Quantity.CATCH, yearly=True)
    label = lever_name(case, Lever.LIMIT)
    return [choice, Slider("limit", label, 0, top, step / 2, unit, usual, tr("today"), fallback=usual)]


def background(case: Case) -> Group:
    choices = {False: tr("No shock")}
    if case.background:
        choices[True] = " · ".join(f"{event_label(event)} ({event.year})" for event in case.background)
    chosen = bool(case.background)
    return Group(
        tr("Background"),
        [
            Note(tr("What happens anyway, with the policy and without it.")),
            Choice("shocks", tr("Events"), choices, action="keep_background", fallback=chosen),
            Button(tr("Use the Scenarios tab's events"), "use_background", source="scenarios"),
        ],
        folded=not chosen,
    )


def period(case: Case) -> Group:
    longest = min(MAX_YEARS, case.model.horizon_limit - case.start + 1)
    years = Slider("years", tr("Years in force"), 1, longest, 1, tr("years"), YEARS, tr("usual"))
    discount = Slider("discount", tr("Discount rate"), 0, 20, 0.5, tr("% a year"))
    return Group(tr("Period and discounting"), [*([years] if longest > 1 else []), discount], folded=True)


def files(case: Case, models: Mapping[str, str], current: str, *, own_members: bool) -> Group:
    saves = [Button(tr("Save the policy"), "save_policy")]
    if case.background:
        saves.append(Button(tr("Save the background"), "save_background"))
    if own_members:
        saves.append(Button(tr("Save its plausible models"), "save_members"))
    return Group(
        tr("Model and files"), [*model_controls(models, current), Row(saves)], folded=True, key="files"
    )


def protected(case: Case, stock: str) -> list[Control]:
    return [
        Choice("stock", tr("Stock to protect"), options(case.model.stocks), fallback=stock),
        Number("floor", tr("Its floor"), tr("% of capacity"), empty=tr("no goal")),
    ]


def goals(case: Case, stock: str, searching: bool) -> list[Control]:
    none = tr("no goal")
    industry = Number("keep_industrial", tr("Industry keeps"), tr("% of value"), empty=none)
    row = [
        *protected(case, stock),
        *([industry] if case.sectors.industry else []),
        Number("max_loss", tr("No fleet loses over"), "%", empty=none),
        Number("budget", tr("Budget"), unit_of(case.model, Quantity.INCOME, yearly=True)[0], empty=none),
        Button(tr("Stop"), "cancel") if searching else Button(tr("Search"), "start", look="main"),
    ]
    return [Row(row)]


def search_settings(case: Case, found: Found | None, searching: bool) -> Group:
    allowed = {lever.value: lever_name(case, lever) for lever in case.levers}
    controls: list[Control] = [Several("allowed", tr("Levers that the search may use"), allowed, ticks=True)]
    if case.members:
        controls.append(Slider("confidence", tr("The floor must hold in"), 50, 100, 5, tr("% of models")))
    controls.append(Button(tr("Find the best policy"), "start", look="main", disabled=searching))
    if found:
        names = {place: policy_name(case, study.measures) for place, study in enumerate(found.policies)}
        controls.append(Choice("found_policy", tr("Set the levers to"), names, action="use_found"))
    return Group(tr("The search"), controls)
