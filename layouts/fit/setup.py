"""What a starter model asks its user: the fleets, the industry, the stocks' status, and the money."""

from collections.abc import Sequence

from engine.fleet.fitting.money import money_in
from engine.fleet.fitting.switching import Fleets
from engine.fleet.model.fishery import Model
from layouts.controls import Button, Control, Group, Note, Number, Row, Several, TextBox
from layouts.fit.study import FitStudy
from layouts.fleet_words import title_of
from layouts.language import capitalised, listed, number, tr

_MOST_TICKS = 8
_MOST_OPEN_STOCKS = 3


def questions(chosen: FitStudy, ticked: Sequence[Sequence[str]]) -> Group:
    """All that the series cannot show, asked together. It folds away once the model is fitted."""
    strata, fitted = chosen.survey.strata, bool(chosen.fit.stages)
    industry = Several(
        "industrial",
        tr("Industrial, not canoes"),
        {name: name for name in strata},
        empty=tr("none"),
        ticks=len(strata) <= _MOST_TICKS,
    )
    controls = [*_fleets(chosen, ticked), industry] if len(strata) > 1 else []
    again = [Note(tr("A change here needs a new fit."))] if fitted else []
    title, key = tr("What you know of the fishery"), "known-fitted" if fitted else "known"
    return Group(title, [*again, *controls, _status(chosen)], folded=fitted, key=key)


def _status(chosen: FitStudy) -> Group:
    rows = [
        Row(
            [
                Number(f"status_low.{k}", tr("{stock}, from", stock=capitalised(stock)), "%", empty="0"),
                Number(f"status_high.{k}", tr("{stock}, to", stock=capitalised(stock)), "%", empty="100"),
            ]
        )
        for k, stock in enumerate(chosen.survey.stocks)
    ]
    title = tr("Biomass in {year}, against no fishing", year=str(chosen.survey.years[-1]))
    hint = Note(tr("Under 50 % is overfished. Leave blank if unknown."))
    return Group(title, [hint, *rows], folded=True if len(rows) > _MOST_OPEN_STOCKS else None, key="status")


def _fleets(chosen: FitStudy, ticked: Sequence[Sequence[str]]) -> list[Control]:
    """A list of ticks for each fleet, and an empty one while two strata are left."""
    strata = chosen.survey.strata
    lists = list(ticked)
    taken = {name for fleet in lists for name in fleet}
    if len(strata) - len(taken) > 1 and all(len(fleet) > 1 for fleet in lists):
        lists.append(())
    controls: list[Control] = [
        Several(
            f"fleets.{place}",
            tr("Another group of boats moves among") if place else tr("The same boats move among"),
            {name: name for name in strata if name in fleet or name not in taken},
            empty=tr("none"),
            ticks=len(strata) <= _MOST_TICKS,
            fallback=[],
        )
        for place, fleet in enumerate(lists)
        if fleet or len(strata) - len(taken) > 1
    ]
    if chosen.suggested:
        controls += [Note(suggestion(chosen.suggested)), Button(tr("Tick those"), "use_suggestion")]
    return controls


def suggestion(suggested: Fleets) -> str:
    groups = tr("; ").join(map(listed, suggested))
    return tr("The series suggest that the same boats move among {groups}.", groups=groups)


def money(model: Model) -> Group:
    """An empty box keeps what the file or the model gives, or else an assumed value."""
    known = money_in(model)
    prices, costs = dict(known.prices), dict(known.costs)

    def empty(value: float | None) -> str:
        return tr("assumed value") if value is None else number(value, 4)

    return Group(
        tr("Prices, costs and units"),
        [
            Row(
                [
                    TextBox("currency", tr("Currency"), fallback=known.currency),
                    TextBox("effort_unit", tr("Unit of effort"), fallback=known.effort_unit),
                ]
            ),
            *(
                Number(
                    f"prices.{k}",
                    tr("{stock}: price a kg", stock=title_of(stock)),
                    empty=empty(prices.get(stock.id)),
                )
                for k, stock in enumerate(model.stocks)
            ),
            *(
                Number(
                    f"costs.{g}",
                    tr("{stratum}: cost a unit of effort", stratum=title_of(stratum)),
                    empty=empty(costs.get(stratum.id)),
                )
                for g, stratum in enumerate(model.strata)
                if model.stocks_of(stratum.id)
            ),
            Note(tr("Fill in what you know, before or after fitting: the fit is kept.")),
        ],
        folded=True,
        key="money",
    )
