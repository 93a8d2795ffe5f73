"""What a scenario brings to Compare. It covers the whole fishery, whichever stratum was on screen."""

from dataclasses import replace

import numpy as np

from engine.fleet.results.run import Output, Quantity
from layouts.comparison import Compared, Estimate, TradeOff, Trajectory
from layouts.fleet_words import amount_unit, name_of, quantity_name
from layouts.language import capitalised, number, tr
from layouts.panels import KeyFigure
from layouts.scenarios.answer import key_figure
from layouts.scenarios.study import ScenariosStudy


def compared(chosen: ScenariosStudy) -> Compared:
    """The period starts after the fitted one, not at the first event, so that it is the same for all."""
    since = min(chosen.model.last_year + 1, chosen.until)
    frame = replace(chosen.frame, yearly=True)
    income, catch = chosen.output(Quantity.INCOME), chosen.output(Quantity.CATCH)
    status = chosen.output(Quantity.STATUS, chosen.stock)
    trajectories = [
        Trajectory(
            tr("{label}: {text}", label=quantity_name(chosen.model, Quantity(output.quantity)), text=name),
            frame.times,
            frame.values(chosen.run, output),
            frame.axes(frame.unit(output)[0]),
            baseline=frame.values(chosen.baseline, output),
        )
        for output, name in (
            (income, chosen.stratum_name),
            (status, chosen.stock_name),
            (catch, chosen.stratum_name),
        )
    ]
    sides = chosen.in_members([income, status])
    gain, stock = (
        chosen.change(income, since, sides.get(income)),
        chosen.change(status, None, sides.get(status)),
    )
    if gain.share is not None and gain.share_range:
        unit, gains = "%", 100 * np.array([gain.share, *gain.share_range])
    else:
        unit, scale = amount_unit(chosen.model, Quantity.INCOME)
        gains = np.array([gain.amount, *gain.amount_range]) / scale
    levels = 100 * np.array([stock.after, *stock.after_range])
    kept = 3 if sides else 1
    point = TradeOff(
        Estimate(
            tr("Biomass of {stock} in the last year (% of carrying capacity)", stock=chosen.stock_name),
            *levels[:kept].tolist(),
        ),
        Estimate(
            tr("Change in fishing income from {year} on ({unit})", year=since, unit=unit),
            *gains[:kept].tolist(),
        ),
        tr("Lines hold the middle 90% of the plausible models.") if sides else "",
    )
    return Compared(trajectories, point)


def trade_offs(chosen: ScenariosStudy) -> list[KeyFigure]:
    income, catch, _, biomass, *_ = chosen.overview_outputs
    whole = tr("{part}, since the first event", part=chosen.stratum_name)
    rows = [
        (income, chosen.stratum_name, None),
        (income, whole, chosen.start),
        (catch, chosen.stratum_name, None),
        (biomass, chosen.stock_name, None),
        *(
            (Output(Quantity.INCOME, strategy=fleet.id), name_of(fleet), None)
            for fleet in chosen.model.strategies
        ),
    ]
    figures = []
    for output, of, since in rows:
        figure = key_figure(chosen, output, since)
        label = tr("{label}: {text}", label=figure.label, text=of)
        note = tr("{label}: {text}", label=capitalised(chosen.when(since)), text=figure.note)
        figures.append(replace(figure, label=label, note=note))
    if cost := chosen.state_cost:  # income counts a subsidy, so it must not pass for free
        unit, scale = amount_unit(chosen.model, Quantity.STATE_COST)
        label = quantity_name(chosen.model, Quantity.STATE_COST)
        figures.insert(2, KeyFigure(label, number(cost / scale), f"{unit} {chosen.when(chosen.start)}"))
    return figures
