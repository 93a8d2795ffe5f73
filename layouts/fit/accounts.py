"""A starter model's catch beside the survey's, and the money in force."""

from engine.fleet.fitting.books import ACCOUNTING_YEARS, Books
from engine.fleet.fitting.procedure import Outcome
from engine.fleet.model.fishery import Model, Named
from engine.origins import Origin
from layouts.fit import figures
from layouts.fleet_words import title_of
from layouts.language import language, percent, tr
from layouts.panels import ORIGIN_NAMES, Cell, Panel, Table


def panels(outcome: Outcome) -> list[Panel]:
    return [_stocks(outcome), _strata(outcome)]


def _stocks(outcome: Outcome) -> Table:
    model, seen, (survey_name, model_name) = (
        outcome.model,
        outcome.comparison.observations,
        figures.names(outcome),
    )
    years = seen.last_year - seen.first_year + 1
    surveyed = outcome.surveyed_catches / years
    unit = f"{model.units.biomass.text(language())} {tr('a year')}"
    header = [
        tr("Stock"),
        f"{survey_name} ({unit})",
        f"{model_name} ({unit})",
        tr("Difference"),
        tr("Price ({currency} a kg)", currency=model.units.currency.text(language())),
        tr("Origin of the price"),
    ]
    rows = [
        (
            title_of(stock),
            catch,
            catch * ratio,
            Cell(percent(ratio - 1, signed=True), ratio - 1),
            stock.price,
            _origin(model, stock, "price"),
        )
        for stock, catch, ratio in zip(
            model.stocks, surveyed.tolist(), outcome.catch_ratios.tolist(), strict=True
        )
    ]
    caption = tr("Both catches count only the periods that were surveyed.")
    return Table("catches", tr("Catch and price of each stock"), header, rows, caption=caption)


def _strata(outcome: Outcome) -> Table:
    model, books = outcome.model, Books(outcome.comparison.space, outcome.values)
    fleets = {name: title_of(strategy) for strategy in model.strategies for name in strategy.tactics}
    currency = model.units.currency.text(language())
    header = [
        tr("Stratum"),
        tr("Fleet"),
        tr("Value of the catch ({currency})", currency=currency),
        tr("Cost ({currency})", currency=currency),
        tr("Origin of the cost"),
    ]
    rows = [
        (title_of(tactic), fleets[tactic.id], gross, tactic.cost, _origin(model, tactic, "cost"))
        for tactic, gross in zip(model.tactics, books.gross(books.tariff.price).tolist(), strict=True)
        if tactic.fishing
    ]
    return Table(
        "trips",
        tr("Accounts of a unit of effort, over the last {years} years", years=ACCOUNTING_YEARS),
        header,
        rows,
    )


def _origin(model: Model, item: Named, field: str) -> str:
    origin: Origin = model.source_of(item, field).origin
    return tr(ORIGIN_NAMES[origin])
