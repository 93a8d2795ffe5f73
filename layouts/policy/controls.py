"""The levers, the goals, and the terms on which policies are judged."""

from collections.abc import Mapping, Sequence

from engine.fleet.policy.case import MAX_YEARS, YEARS, Case
from engine.fleet.policy.lattice import MAX_FUEL, MAX_LIMIT
from engine.fleet.policy.measures import ALL, GEAR_PREFIX, MAX_REPEATS, Lever, Measures, month_grain
from engine.fleet.policy.outcomes import Objective
from engine.fleet.results.run import Quantity
from layouts.controls import Button, Choice, Control, Group, Note, Number, Row, Several, Slider
from layouts.fleet_responses import response_group
from layouts.fleet_words import options, unit_of
from layouts.language import capitalised, month_name, tr
from layouts.policy.study import Found
from layouts.policy.words import closable_names, income_name, lever_name, policy_name, stock_name
from layouts.scenarios.controls import model_controls
from layouts.scenarios.events import event_label


def levers(case: Case, measures: Measures) -> list[Control]:
    usual = tr("baseline")
    sliders = {
        Lever.LICENCES: Slider("licences", lever_name(case, Lever.LICENCES), 0, 100, 1, "%"),
        Lever.INDUSTRIAL: Slider(
            "industrial", lever_name(case, Lever.INDUSTRIAL), 0, 150, 1, "%", 100, usual
        ),
        Lever.FUEL: Slider(
            "fuel",
            lever_name(case, Lever.FUEL),
            -MAX_FUEL,
            MAX_FUEL,
            1,
            "%",
            help=tr("Of trip costs. Negative: a tax."),
        ),
    }
    return [
        *(_closure(case) if Lever.CLOSURE in case.levers else ()),
        *(slider for lever, slider in sliders.items() if lever in case.levers),
        *_limit(case, measures.limit_stock),
    ]


def _closure(
    case: Case, fields: Sequence[str] = ("closed_months", "closed_from", "closed_for")
) -> list[Control]:
    grain, (length, first, whom) = month_grain(case.model.steps_per_year), fields
    months = {month: capitalised(month_name(month)) for month in range(1, 13, grain)}
    names = {key: capitalised(name) for key, name in closable_names(case).items()} | {ALL: tr("Everyone")}
    names |= {
        key: tr("Gear: {name}", name=name) for key, name in names.items() if key.startswith(GEAR_PREFIX)
    }
    return [
        Slider(length, lever_name(case, Lever.CLOSURE), 0, 12, grain, tr("months")),
        Row([Choice(first, tr("Closed from"), months), Choice(whom, tr("Closed to"), names)]),
    ]


def _limit(case: Case, stock: str | None) -> list[Control]:
    stocks = dict([(None, tr("No limit")), *options(case.model.stocks).items()])
    choice = Choice("limit_stock", tr("Catch limit on"), stocks, action="limit_stock")
    return (
        [choice]
        if stock is None
        else [choice, _limit_slider(case, "limit", lever_name(case, Lever.LIMIT), stock)]
    )


def _limit_slider(case: Case, field: str, label: str, stock: str) -> Slider:
    usual, step = case.usual_limit(stock), case.limit_step(stock)
    top = case.round_limit(stock, max(round(MAX_LIMIT * usual / step), 1))
    unit, _ = unit_of(case.model, Quantity.CATCH, yearly=True)
    return Slider(field, label, 0, top, step / 2, unit, usual, tr("baseline"), fallback=usual)


def more_measures(case: Case, measures: Measures) -> Group:
    controls: list[Control] = []
    for place in range(len(measures.more_closures)):
        controls += _closure(
            case, [f"more_closures.{place}.{field}" for field in ("months", "first", "whom")]
        )
        controls.append(Button(tr("Remove this closed season"), "remove_closure", place, look="quiet"))
    if Lever.CLOSURE in case.levers:
        full = len(measures.more_closures) == MAX_REPEATS
        controls.append(Button(tr("Add a closed season"), "add_closure", disabled=full))
    for place, limit in enumerate(measures.more_limits):
        label = tr("Catch limit on {stock}", stock=stock_name(case.model, limit.stock))
        controls.append(_limit_slider(case, f"more_limits.{place}.amount", label, limit.stock))
        controls.append(Button(tr("Remove this limit"), "remove_limit", place, look="quiet"))
    limited = {limit.stock for limit in measures.limits}
    if len(measures.more_limits) < MAX_REPEATS:
        stocks = {stock: name for stock, name in options(case.model.stocks).items() if stock not in limited}
        choices = dict([(None, tr("Choose a stock…")), *stocks.items()])
        controls.append(Choice("new_limit", tr("Add a catch limit"), choices, action="add_limit"))
    obeying = tr("The share of units that obey the closed season, licences and catch limit.")
    controls.append(Slider("compliance", tr("Compliance"), 0, 100, 1, "%", help=obeying))
    repeated = bool(measures.more_closures or measures.more_limits)
    return Group(tr("More measures"), controls, folded=not repeated, key="more")


def responses(case: Case, on: bool, own_reach: Sequence[tuple[str, float]]) -> Group:
    more: list[Control] = []
    if case.sectors.costless_industry or (case.sectors.industry and case.responses.industry_cost is not None):
        share, cost = tr("As a share of the value of its catch."), case.responses.industry_cost or 0
        more.append(Slider("industry_cost", tr("Industry's costs"), 0, 1, 0.01, help=share, fallback=cost))
    if case.sectors.industrial_stocks:
        more.append(Note(tr("Rules may reach only a share of the industrial catch of each stock.")))
        for place, (stock, _) in enumerate(own_reach):
            name = stock_name(case.model, stock) if stock else tr("all")
            more.append(Slider(f"reach.{place}.1", tr("Within reach: {stock}", stock=name), 0, 1, 0.01))
        if not own_reach:
            more.append(Button(tr("Show and edit these shares"), "edit_reach"))
    return response_group(case.model, case.responses, on, more=more)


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
        saves.insert(0, Button(tr("Save its plausible models"), "save_members"))
    return Group(
        tr("Model and files"), [*model_controls(models, current), Row(saves)], folded=True, key="files"
    )


def protected(case: Case, stock: str) -> list[Control]:
    return [
        Choice("stock", tr("Stock to protect"), options(case.model.stocks), fallback=stock),
        Number("floor", tr("Its floor"), tr("% of capacity"), empty=tr("no goal")),
    ]


def goals(case: Case, stock: str) -> list[Control]:
    none = tr("no goal")
    industry = Number("keep_industrial", tr("Industry keeps"), tr("% of value"), empty=none)
    aims = {Objective.INCOME.value: income_name(case), Objective.NET_BENEFIT.value: tr("Net benefit")}
    row = [
        Choice("objective", tr("Raise"), aims),
        *protected(case, stock),
        *([industry] if case.sectors.industry else []),
        Number("max_loss", tr("No fleet loses over"), "%", empty=none),
        Number("budget", tr("Budget"), unit_of(case.model, Quantity.INCOME, yearly=True)[0], empty=none),
    ]
    return [Row(row)]


def search_button(searching: bool) -> Button:
    return Button(tr("Stop"), "cancel") if searching else Button(tr("Search"), "start", look="main")


def search_settings(case: Case, found: Found | None) -> Group:
    allowed = {lever.value: lever_name(case, lever) for lever in case.levers}
    controls: list[Control] = [Several("allowed", tr("Levers that the search may use"), allowed, ticks=True)]
    if case.members:
        controls.append(Slider("confidence", tr("The floor must hold in"), 50, 100, 5, tr("% of models")))
    if found:
        names = {place: policy_name(case, study.measures) for place, study in enumerate(found.policies)}
        controls.append(Choice("found_policy", tr("Set the levers to"), names, action="use_found"))
    return Group(tr("The search"), controls, folded=found is None)
