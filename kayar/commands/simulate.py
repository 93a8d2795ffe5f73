"""`kayar simulate`: run the fleet model, and write a series file or another table as CSV."""

import codecs
import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from callbacks.analyses.simulate import SimulateOptions
from data.fleet.files import dump_model, dump_scenario, load_model, load_scenario, save
from data.fleet.series import series_sheet
from data.spreadsheets import Sheet, write_csv
from engine.compiled import Flags, Floats
from engine.fleet.model.fishery import Model
from engine.fleet.model.scenario import Scenario
from engine.fleet.outlook import spread
from engine.fleet.results.ensemble import band
from engine.fleet.results.run import Output, Quantity, Run
from engine.fleet.results.survey import survey_series
from engine.fleet.results.tables import columns, time_columns
from engine.fleet.simulation import Prepared, simulate
from engine.fleet.studies.attribution import attribute
from engine.messages import InputError
from kayar.commands.members import chosen_members
from kayar.commands.output import warn
from layouts.fleet_quality import doubts

_PARTS = ("stock", "stratum", "tactic", "strategy", "artisanal")

OPTIONS = SimulateOptions


def run(options: SimulateOptions) -> None:
    model = load_model(options.model)
    scenario = load_scenario(options.scenario, model)
    result = simulate(model, scenario, options.until, hold_shares=options.hold_shares)
    scenario = scenario.model_copy(update={"until": int(result.years[-1])})
    sheet = _sheet(options, result, scenario)
    if options.save_model:
        save(Path(options.save_model), dump_model(model))
    if options.save_scenario:
        save(Path(options.save_scenario), dump_scenario(scenario))
    warn(
        f"events[{index}] starts in {event.year}, after the run ends in {scenario.until}; see --until."
        for index, event in enumerate(scenario.events)
        if event.year > result.years[-1]
    )
    warn(doubts(model))
    units = model.units
    _note(
        f"These numbers are synthetic: simulated with “{model.id}”, not observed and not a forecast. "
        f"Effort is in {units.effort.en}, cpue in {units.catch.en} a unit of effort, "
        f"catch and biomass in {units.biomass.en}, and money in {units.currency.en}."
    )
    sys.stdout.flush()
    sys.stdout.buffer.write(write_csv(sheet).removeprefix(codecs.BOM_UTF8))


def _sheet(options: SimulateOptions, result: Run, scenario: Scenario) -> Sheet:
    quantity = options.compare or options.attribute or options.ensemble
    if quantity:
        parts = {part: getattr(options, part) for part in _PARTS}
        if quantity in (Quantity.REVENUE, Quantity.REVENUE_PER_UNIT):
            _note(
                "Revenue counts other work at its opportunity cost. For what fishing earns, ask for income."
            )
        asked = (result, scenario, Output(quantity, **parts), options.yearly)
        if options.ensemble:
            values = _compared(*asked) | _banded(_members(result.model, options.members), *asked[1:])
        else:
            values = _compared(*asked) if options.compare else _attributed(*asked)
        table = time_columns(result, options.yearly) | values
    elif options.table:
        table = columns(result, options.table, options.yearly)
    else:
        return series_sheet(survey_series(result, options.yearly))
    return Sheet("simulation", list(table), list(zip(*(c.tolist() for c in table.values()), strict=True)))


def _compared(result: Run, scenario: Scenario, output: Output, yearly: bool) -> dict[str, Floats]:
    baseline = simulate(result.model, until=scenario.until)
    return {"baseline": baseline.series(output, yearly), "scenario": result.series(output, yearly)}


def _attributed(result: Run, scenario: Scenario, output: Output, yearly: bool) -> dict[str, Floats]:
    found = attribute(result.model, scenario, output, yearly=yearly)
    if not found.exact:
        _note("With this many events, their orders are sampled. The parts still sum to the change.")
    names = [f"event_{number}_{event.kind}" for number, event in enumerate(scenario.events, 1)]
    return {
        "baseline": found.baseline,
        "scenario": found.scenario,
        **dict(zip(names, found.parts, strict=True)),
    }


def _members(model: Model, path: str | None) -> Sequence[Prepared]:
    if members := chosen_members(model, path):
        return members
    raise InputError("--ensemble needs one of the two senegal-2001 models, or the --members of a fitted one.")


def _banded(
    members: Sequence[Prepared], scenario: Scenario, output: Output, yearly: bool
) -> dict[str, Floats]:
    found = spread(members, scenario, [output], output.stratum, yearly=yearly)
    _note(f"Bands hold the middle 90 % of {found.members} models: a range of assumptions, not a probability.")
    for stock, flags in found.collapsed.items():
        if flags.any():
            _note(f"{output.stratum}: catch a trip of {stock} collapses in {_counted(members, flags)}.")
    sides = {
        "baseline": found.baseline[output],
        "scenario": found.scenario[output],
        "change": found.change(output),
    }
    return {f"{side}_{edge}": line for side in sides for edge, line in band(sides[side])._asdict().items()}


def _counted(members: Sequence[Prepared], flags: Flags) -> str:
    """By variant too, where there are several: their shares of the members were chosen, not found."""
    variants = Counter(member.model.id for member in members)
    flagged = Counter(member.model.id for member, flag in zip(members, flags, strict=True) if flag)
    parts = ", ".join(f"{flagged[name]} of the {count} of {name}" for name, count in variants.items())
    return f"{flags.sum()} of {len(members)} models" + (f": {parts}" if len(variants) > 1 else "")


def _note(text: str) -> None:
    print(text, file=sys.stderr)
