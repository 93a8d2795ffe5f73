"""Rebuild what `senegal-2001` assumes: its 100 members, the default, and the default's low-refuge variant.

Values are drawn over the ranges of `data.fleet.senegal`, and kept where the model passes every check of
`scripts.senegal_facts`. Published values are left as they are. It takes about ten minutes.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import orjson
from scipy.optimize import least_squares
from scipy.stats import rankdata

from data.fleet import senegal
from data.fleet.ensemble import FILE, VARIANTS, Member, prepared_member
from data.fleet.files import BUNDLED, dump_model, load_model
from engine.compiled import Floats
from engine.fleet.fitting.criterion import observations_of
from engine.fleet.model.fields import Label, Source
from engine.fleet.model.fishery import Catch, Model
from engine.fleet.model.presets import fuel_shock, paper
from engine.fleet.results.run import Output
from engine.fleet.results.survey import survey_series
from engine.fleet.simulation import Prepared, prepare, simulate
from engine.origins import Origin
from scripts import subset_sampling
from scripts.senegal_facts import checks

MEMBERS, SEED = 100, 2001
DRAWS, MOVES = 240, 12  # at each level of the search
LAST_MOVES = 250  # for each member, to part it from those with the same ancestor
PAPERS_GAP = 29.63 - 29.55  # between the criteria of its two fits


def values_at(point: Floats, model: Model) -> dict[str, float]:
    """From the unit cube, rounded as they are stored."""
    values = {}
    for (key, (low, high, log)), place in zip(senegal.ranges(model).items(), point.tolist(), strict=True):
        values[key] = float(f"{low * (high / low) ** place if log else low + (high - low) * place:.3g}")
    return values


def low_refuge_refit(member: Prepared) -> tuple[tuple[float, ...], float]:
    """The refit of Figure 13, and its criterion (equation 11) against the member's own series."""
    past = simulate(member)
    target = observations_of(member, survey_series(past))
    target = replace(target, values=target.predicted(past.trajectory))  # with equation 9's zeros

    def residuals(refit: Sequence[float]) -> Floats:
        run = simulate(senegal.with_low_refuge(member, refit))
        errors = target.on_scale(target.predicted(run.trajectory)) - target.scaled
        return np.ravel(errors / np.sqrt(target.spread))

    def trial(values: Floats) -> Floats:
        return residuals((1e-6 * np.exp(values[0]), *values[1:]))

    found = least_squares(trial, np.zeros(5), bounds=(-4, 4), ftol=1e-4, max_nfev=30).x
    refit = (float(f"{1e-6 * np.exp(found[0]):.3g}"), *_rounded(found[1:]))
    return refit, float(np.sum(residuals(refit) ** 2))


def low_refuge_twin(member: Member) -> Member | None:
    """None unless it has the same past as nearly as in the paper, and passes the checks too."""
    refit, criterion = low_refuge_refit(prepared_member(member))
    twin = Member(member.values, refit)
    sound = criterion < PAPERS_GAP and not any(
        check.shortfall for check in checks(prepared_member(twin), low_refuge=True)
    )
    return twin if sound else None


def draw_members(published: Prepared) -> list[Member]:
    def shortfalls(point: Floats) -> Iterator[float]:
        member = senegal.with_values(published, values_at(point, published.model))
        return (check.shortfall for check in checks(member))

    random = np.random.RandomState(SEED)  # the one generator whose stream is frozen
    found = subset_sampling.sample(shortfalls, len(senegal.ranges(published.model)), DRAWS, MOVES, random)
    print(f"About one draw in {1 / found.share:,.0f} passes the checks.", flush=True)
    members: list[Member] = []
    for point in [*random.permutation(found.points)] * 2:
        point[:], _ = subset_sampling.wander(shortfalls, point, 0, 0, LAST_MOVES, random)
        member = Member(values_at(point, published.model))
        if twin := low_refuge_twin(member):  # the paper's fourth response, which costs too much to search on
            members.append(twin if len(members) % 2 else member)
        if len(members) == MEMBERS:
            return members
    raise SystemExit(f"Only {len(members)} members were found.")


def by_centrality(members: Sequence[Prepared]) -> list[int]:
    """Nearest the median first, in rank: on landings, trips, and each fleet's income under two scenarios."""
    model = members[0].model
    levels = [Output("catch", stock.id, artisanal=True) for stock in model.stocks]
    levels += [Output("trips", stratum=stratum.id) for stratum in model.strata]
    incomes = [Output("income", strategy=strategy.id) for strategy in model.strategies]
    incomes += [Output("income", artisanal=True)] * len(incomes)  # the headline weighs as much as its parts
    rows = []
    for member in members:
        baseline, *runs = (
            simulate(member, until=2003),
            *(simulate(member, s(model)) for s in (paper, fuel_shock)),
        )
        changes = [run.last_year(income) / baseline.last_year(income) for run in runs for income in incomes]
        rows.append([*(baseline.series(level).sum() for level in levels), *changes])
    return np.argsort(np.linalg.norm(rankdata(rows, axis=0) - (len(rows) + 1) / 2, axis=1)).tolist()


def model_of(member: Member) -> Model:
    """The member as a model file, with the origin of each value."""
    model, values = load_model(), member.values
    drawn = Source(
        origin=Origin.ASSUMED,
        note="Unpublished; drawn from a wide range, and kept for meeting known facts and section 3.1.",
    )
    stocks = {stock.id: stock for stock in model.stocks}
    tactics = []
    for tactic in model.tactics:
        catches = []
        for catch in tactic.catches:
            terms, source = senegal.refuge_terms(values, tactic, stocks[catch.stock]), drawn
            printed = (tactic.id, catch.stock) == senegal.PRINTED_PAIR
            if printed:
                source = _assumed("u0 is published (section 3.1); the seasonal terms are not.")
            elif len(terms) > 5:
                source = _assumed("Within reach for three fortnights (section 2.5.2.3), in April and May.")
            catch = _changed(catch, source, refuge_harmonics=_rounded(terms))
            catches.append(_refitted(catch, member.refit) if printed and member.refit else catch)
        tactics.append(tactic.model_copy(update={"catches": tuple(catches)}))
    numbers = {name: values[name] for name in ("sensitivity", "working_days")}
    changes = {**numbers, "tactics": tuple(tactics), "sources": model.sources | dict.fromkeys(numbers, drawn)}
    if member.refit:
        changes["id"] = VARIANTS[1]
        changes["label"] = Label(
            en="Senegal, 1974–92, with less false scad out of reach",
            fr="Sénégal, 1974-1992, avec moins de chinchard jaune hors d’atteinte",
        )
    return model.model_copy(update=changes)


def _refitted(catch: Catch, refit: Sequence[float]) -> Catch:
    source = Source(
        origin=Origin.RECONSTRUCTED,
        note="u0 = 2 is published; catchability and seasonal terms are refitted to senegal-2001’s series.",
    )
    return _changed(
        catch, source, catchability=refit[0], refuge_harmonics=(senegal.LOW_REFUGE_U0, *refit[1:])
    )


def _assumed(note: str) -> Source:
    return Source(origin=Origin.ASSUMED, note=note)


def _changed(catch: Catch, source: Source, **values: object) -> Catch:
    return catch.model_copy(update={**values, "sources": catch.sources | dict.fromkeys(values, source)})


def _rounded(terms: Floats) -> tuple[float, ...]:
    return tuple((np.round(terms, 3) + 0.0).tolist())


def write(members: list[Member]) -> None:
    """The most central member with the published u0 goes first, and is the default."""
    order = by_centrality([prepared_member(member) for member in members])
    central = next(index for index in order if not members[index].refit)
    members[0], members[central] = members[central], members[0]
    refit, criterion = low_refuge_refit(prepared_member(members[0]))
    twin = Member(members[0].values, refit)
    for member in (members[0], twin):
        model = model_of(member)
        (BUNDLED / f"{model.id}.json").write_bytes(dump_model(model))
    note = b"Assumed values, from scripts.calibrate_senegal_2001. A range, not a probability."
    keys = orjson.dumps(list(members[0].values))
    rows = b",\n".join(orjson.dumps([list(member.values.values()), member.refit]) for member in members)
    FILE.write_bytes(b'{"note": "%s",\n"keys": %s,\n"members": [\n%s\n]}\n' % (note, keys, rows))
    print(f"The default is number {order.index(central) + 1} of {len(members)} in centrality.")
    print(f"Its twin's criterion: {criterion:.3f}")
    report([members[0], twin, *members])


def report(members: Sequence[Member]) -> None:
    print(f"{'':<58}{'default':>10}{'its twin':>10}{'least':>10}{'most':>10}")
    for column in zip(*(checks(prepared_member(member)) for member in members), strict=True):
        default, twin, *all_members = (check.value for check in column)
        numbers = (default, twin, min(all_members), max(all_members))
        print(f"{column[0].name:<58}" + "".join(f"{number:>10.3g}" for number in numbers))


if __name__ == "__main__":
    write(draw_members(prepare(load_model())))
