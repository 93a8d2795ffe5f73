"""How the Policy tab works, and its limits."""

from engine.fleet.policy.case import Case
from engine.fleet.policy.judge import PRICE_OF_A_MEASURE, PRICE_OF_HANDLING
from layouts.fleet_responses import response_topic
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
        "Income is the value of the catch less trip costs, after any subsidy or tax. Figures are those of "
        "the model in use. Ranges hold the middle 90% of its plausible models, if it has any: a range of "
        "assumptions, not a probability."
    )
    account = tr(
        "The net benefit adds up four gains or losses. Fishers' is what fishing is worth to them over other "
        "work, which can be far less than their change in income. Buyers gain when prices fall. Industry's "
        "is the value of its catch less its costs, which move with its days at sea. The state pays a "
        "subsidy or collects a tax."
    )
    search = tr(
        "The search raises either income, less a subsidy's cost or plus a tax's yield, or the net benefit. "
        "It tries thousands of round policies. Unless a goal needs it, a measure must add {price} of "
        "income, and a subsidy or tax also {handling} of the money that it moves. The stock's floor must "
        "hold in the last year, in the model and in most of its plausible models. The other goals are "
        "judged on the model alone. The frontier meets every goal but that floor.",
        price=percent(PRICE_OF_A_MEASURE, 2),
        handling=percent(PRICE_OF_HANDLING),
    )
    limits = tr(
        "Enforcement costs nothing here, and jobs ashore and licence fees are not counted. Fish do not "
        "spawn in a season, so a closure helps only by what it leaves uncaught. Nothing after the period "
        "counts, but through the stock's floor."
    )
    reach = tr(
        "Senegal's industrial fleet is virtual: one kind of vessel stands for all the real ones, at home and "
        "abroad. The levers reach only a share of its catch of each stock: 8% of false scad, for example. "
        "The shares are rough, from Senegal's landings as reported to FAO, and that of the thiof is assumed. "
        "So are the fleet's costs."
    )
    return [
        Topic(tr("Levers and outcomes"), [levers, income, account]),
        response_topic(*[reach] * is_senegal(case.model)),
        Topic(tr("The search"), [search]),
        Topic(tr("Limits"), [limits]),
    ]
