"""How the Policy tab works, and its limits."""

from engine.fleet.policy.case import Case
from engine.fleet.policy.judge import PRICE_OF_A_MEASURE, PRICE_OF_HANDLING
from layouts.fleet_words import is_senegal
from layouts.language import percent, tr
from layouts.panels import Topic
from layouts.policy.words import period_name


def about(case: Case) -> list[Topic]:
    levers = tr(
        "Measures apply through {period}, and are set against the same fishery without them. Units with no "
        "licence turn to other work. A catch limit counts every fleet's catch, and once it is reached "
        "closes all fishing that takes the stock until New Year. Units that do not comply fish on. The "
        "subsidy or tax is a share of the cost of a trip, for fleets that are not industrial.",
        period=period_name(case),
    )
    income = tr(
        "Income is the value of the catch less trip costs, after any subsidy or tax. Other work is shown "
        "apart. Figures are those of the model in use. Ranges hold the middle 90% of its plausible models, "
        "if it has any: a range of assumptions, not a probability."
    )
    search = tr(
        "The search raises income over the period, less a subsidy's cost or plus a tax's yield. It tries "
        "thousands of round policies. Unless a goal needs it, a measure must add {price} of income, and a "
        "subsidy or tax also {handling} of the money that it moves. The stock's floor must hold in the last "
        "year, in the model and in most of its plausible models. The other goals are judged on the model "
        "alone. The frontier meets every goal but that floor.",
        price=percent(PRICE_OF_A_MEASURE, 2),
        handling=percent(PRICE_OF_HANDLING),
    )
    limits = [
        tr(
            "Prices do not react to landings, fleets do not grow with profit, and enforcement costs "
            "nothing. Fish do not spawn in a season here, so a closure helps only by what it leaves "
            "uncaught. A subsidy can raise income by drawing people from other work, whose loss the search "
            "does not count. Nothing after the period counts, but through the stock's floor."
        )
    ]
    if is_senegal(case.model):
        limits.append(
            tr(
                "Senegal's industrial fleet is virtual: one kind of vessel stands for all the real ones, "
                "takes most of the catch, and has no costs. Cutting it drives most of the gains. It cannot "
                "avoid a stock, so a catch limit that is reached stops it altogether. Its jobs, licence "
                "fees and exports are not counted, only the value of its catch."
            )
        )
    return [
        Topic(tr("Levers and outcomes"), [levers, income]),
        Topic(tr("The search"), [search]),
        Topic(tr("Limits"), limits),
    ]
