"""Every stock in the last year, with and without the policy."""

from engine.fleet.results.run import Quantity
from layouts import charts, theme
from layouts.fleet_words import title_of, unit_of
from layouts.language import percent, tr
from layouts.panels import Cell, Chart, Table, TableRow, tone_of
from layouts.policy.ledger import range_cell
from layouts.policy.study import PolicyStudy
from layouts.policy.trajectories import floor_label
from layouts.policy.words import year_name


def stock_bars(study: PolicyStudy) -> Chart:
    outcome, stocks = study.outcome, study.model.stocks
    names = [title_of(stock) for stock in stocks]
    before, after = (
        [100 * float(status(s.id)[0]) for s in stocks] for status in (outcome.usual_status, outcome.status)
    )
    traces = [
        charts.bars(tr("Baseline"), before, names, theme.faded(theme.BASELINE, 0.6), orientation="h"),
        charts.bars(tr("Your policy"), after, names, orientation="h"),
    ]
    shapes = [] if study.floor is None else [charts.rule(x=100 * study.floor, label=floor_label(study.floor))]
    unit, _ = unit_of(study.model, Quantity.STATUS, yearly=True)
    layout = charts.axes(unit, tr("Stock"), y={"autorange": "reversed"}, shapes=shapes)
    title = tr("Stocks in {year}", year=year_name(study.case.end))
    return Chart("stocks", title, traces, layout, height=max(240, 80 + 24 * len(names)))


def stock_table(study: PolicyStudy) -> Table:
    header = [tr("Stock"), tr("Baseline"), tr("Your policy")]
    if study.members:
        header.append(tr("Plausible range"))
        if study.floor is not None:
            header.append(tr("Plausible models above {floor}", floor=percent(study.floor)))
    rows = [[title_of(stock), *_cells(study, stock.id)] for stock in study.model.stocks]
    title = tr("Share of carrying capacity in {year} (%)", year=year_name(study.case.end))
    return Table("stock-table", title, header, rows, caption=tr("Under 50%, a stock is overfished."))


def _cells(study: PolicyStudy, stock: str) -> TableRow:
    statuses = study.outcome.status(stock)
    before, after = float(study.outcome.usual_status(stock)[0]), float(statuses[0])
    cells = [Cell(percent(before), 100 * before), Cell(percent(after), 100 * after, tone_of(after - before))]
    if study.members:
        cells.append(range_cell(study.range_of(statuses), signed=False))
        if study.floor is not None:
            share = study.keeping(stock, study.floor) / study.members
            cells.append(Cell(percent(share), 100 * share))
    return cells
