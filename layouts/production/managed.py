"""A stock under a harvest rule, and what the top of the tab says of it."""

from dataclasses import dataclass

from engine.production.state_space.assessment import StateSpaceAssessment
from engine.production.state_space.rules import RULE_NAMES, Kind, Rule
from engine.production.state_space.trials import Bench, Goals, Performance, Trial
from layouts.language import percent, say, tr
from layouts.panels import Answer, KeyFigure
from layouts.production import answer
from layouts.production.study import ProductionStudy, chance, chance_in_words

_SURE, _LIKELY = 0.9, 0.6
_NO_CHANGE = 0.005


@dataclass(frozen=True)
class ManagedStock:
    study: ProductionStudy
    result: StateSpaceAssessment
    bench: Bench
    trial: Trial
    goals: Goals

    @property
    def performance(self) -> Performance:
        return self.trial.performance

    @property
    def rule(self) -> Rule:
        return self.performance.rule

    @property
    def is_advised(self) -> bool:
        """Whether the rule is Kayar's own choice, and not the user's."""
        return self.rule == self.bench.strictest(self.result.rules)

    @property
    def next_year(self) -> str:
        return self.study.when(self.bench.future.open_year)

    @property
    def last_year(self) -> str:
        return self.study.when(self.trial.years[-1])

    @property
    def next_catch(self) -> str:
        return self.study.amount(self.performance.next_catch)

    @property
    def decree(self) -> str:
        return say(self.rule.wording(self.bench.benchmarks, self.study.record.catch_unit))

    def in_weak_and_strong_years(self) -> list[Trial]:
        return [bench.trial(self.rule) for bench in self.bench.in_weak_and_strong_years]

    @property
    def risk_title(self) -> str:
        return tr("Risk of collapse in {year}", year=self.last_year)

    @property
    def healthy_title(self) -> str:
        return tr("Chance of a healthy stock in {year}", year=self.last_year)


def rule_in_brief(rule: Rule) -> str:
    """Its name and settings, in a few words."""
    values = {
        "name": tr(RULE_NAMES[rule.kind]),
        "rate": percent(rule.rate),
        "change": percent(rule.max_change),
    }
    if rule.kind is Kind.CONSTANT:
        return tr("{name} at {rate} of MSY", **values)
    return tr(
        "{name}: rate {rate}, trigger {trigger}, change {change}", trigger=percent(rule.trigger), **values
    )


def advice(stock: ManagedStock) -> Answer:
    values = {"catch": stock.next_catch, "year": stock.next_year}
    if stock.is_advised:
        order, doubt = tr("Catch at most {catch} in {year}.", **values), _why(stock)
        subject = tr("Catch at most {catch} in {year}, then follow a harvest rule", **values)
    else:
        order, doubt = tr("Your rule allows {catch} in {year}.", **values), _against_goals(stock)
        subject = tr("Catch at most {catch} in {year} ({rule})", rule=rule_in_brief(stock.rule), **values)
    return Answer(
        f"{status(stock.result)} {order}",
        figures(stock),
        answer.origins(stock.study),
        list(map(say, (*stock.result.reservations, *stock.bench.cautions))),
        answer.caveat(stock.study),
        doubt=doubt,
        subject=subject,
    )


def status(result: StateSpaceAssessment) -> str:
    if not result.status_known:
        return tr("The stock's status is unknown.")
    if result.chance_overfished >= _SURE:
        return tr("This stock is overfished.")
    if result.chance_overfished >= _LIKELY:
        return tr("This stock is probably overfished.")
    if result.chance_overfishing >= _LIKELY:
        return tr("This stock is probably fished too hard.")
    biomass, fishing = result.status_cloud
    if ((biomass >= 1) & (fishing <= 1)).mean() >= _LIKELY:
        return tr("This stock is probably healthy.")
    return tr("This stock may be overfished.")


def figures(stock: ManagedStock) -> list[KeyFigure]:
    done, goals = stock.performance, stock.goals
    is_known = stock.result.status_known
    msy = (
        tr("MSY: {value}", value=stock.study.amount(stock.bench.benchmarks.msy))
        if stock.result.finds_msy
        else ""
    )
    return [
        answer.status_figures(stock.study)[0],
        KeyFigure(tr("Mean catch to come"), stock.study.amount(done.mean_catch), msy),
        KeyFigure(
            tr("Healthy in {year}", year=stock.last_year),
            chance(done.healthy),
            tr("goal: {share}", share=percent(goals.chance)),
            "loss" if done.healthy < goals.chance else "gain" if is_known else "",
        ),
        KeyFigure(
            tr("Collapsed in {year}", year=stock.last_year),
            chance(done.risk),
            tr("limit: {share}", share=percent(goals.risk)),
            "loss" if done.risk > goals.risk else "gain" if is_known else "",
        ),
    ]


def compared_figures(stock: ManagedStock) -> list[KeyFigure]:
    return [
        KeyFigure(tr("Catch in {year}", year=stock.next_year), stock.next_catch),
        KeyFigure(tr("Yearly change in catch"), percent(stock.performance.variation)),
        *figures(stock)[1:],
    ]


def _why(stock: ManagedStock) -> str:
    if not stock.bench.recent_catch:
        return tr("The fishery is closed, and no rule reopens it.")
    if stock.result.may_have_collapsed:
        return tr("It has either recovered or lost its productivity, so the advice follows the trend rule.")
    if stock.rule.kind is Kind.TREND:
        return tr("The fit cannot be trusted, so the advice follows the trend rule.")
    if not stock.result.is_trusted:
        return tr("Its size is uncertain, so follow the harvest rule.")
    future = stock.bench.future
    last = future.last_catch if future.interim_catch is None else future.interim_catch
    change = stock.performance.next_catch / last - 1 if last else 0.0
    values = {"share": percent(abs(change)), "year": stock.study.when(future.open_year - 1)}
    if abs(change) < _NO_CHANGE:
        return tr("After that, follow the harvest rule.")
    if change < 0:
        return tr("That is {share} less than in {year}. Then follow the harvest rule.", **values)
    return tr("That is {share} more than in {year}. Then follow the harvest rule.", **values)


def shortcoming(stock: ManagedStock) -> str:
    """Empty if the rule meets the goals."""
    done, goals = stock.performance, stock.goals
    if done.risk > goals.risk:
        return tr("Its risk of collapse is too high: {chance}.", chance=chance_in_words(done.risk))
    if done.healthy < goals.chance:
        return tr("Its chance of a healthy stock is too low: {chance}.", chance=chance_in_words(done.healthy))
    return ""


def _against_goals(stock: ManagedStock) -> str:
    met = tr("It meets your goals.") if stock.result.is_trusted else tr("This rests on a doubtful fit.")
    return shortcoming(stock) or met
