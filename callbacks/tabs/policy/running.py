"""Starting a search in the background, and taking its result."""

from typing import Any

from callbacks.following import Following
from callbacks.tabs.policy.state import PolicyState, case_for, found, measures_of, question_of, terms_of
from callbacks.tabs.policy_cases import Request
from callbacks.uploads import Stored
from engine.fleet.policy.measures import Measures
from engine.fleet.policy.search import check_question

SEARCH_VIEW = "search"


def _take(state: PolicyState, result: bytes) -> PolicyState:
    """The levers follow the best policy, unless they hold a setting of the user's own."""
    ended = state.but(found=Stored.keep(result, "search.json"))
    latest = found(ended)
    if latest and latest.best and not _holds_own_setting(state):
        return with_measures(ended, latest.best.measures)
    return ended


JOB = Following("policy", _take)


def request_of(state: PolicyState) -> bytes:
    request = Request(terms=terms_of(state), question=question_of(state))
    check_question(case_for(state), request.question)
    return request.model_dump_json().encode()


def start(state: PolicyState, _: Any) -> PolicyState:
    return JOB.start(state, request_of(state)).but(view=SEARCH_VIEW)


def _holds_own_setting(state: PolicyState) -> bool:
    own, earlier = measures_of(state).tidied(), found(state)
    return bool(own.levers) and not (earlier and any(own == study.measures for study in earlier.policies))


def with_measures(state: PolicyState, measures: Measures) -> PolicyState:
    return state.but(**dict(measures))
