"""Starting a search in the background, following it, and taking its result."""

from typing import Any, NamedTuple

from callbacks import jobs
from callbacks.jobs.tasks.policy import News, Request
from callbacks.tabs.policy.state import PolicyState, case_for, found, measures_of, question_of, terms_of
from callbacks.uploads import Stored
from engine.fleet.policy.measures import Measures
from engine.fleet.policy.search import check_question
from engine.messages import Message

SEARCH_VIEW = "search"


def start(state: PolicyState, _: Any) -> PolicyState:
    request = Request(terms=terms_of(state), question=question_of(state))
    check_question(case_for(state), request.question)
    cancel(state, None)
    job = jobs.submit("policy", request.model_dump_json().encode())
    return state.but(job=job, failed_job=None, view=SEARCH_VIEW)


def cancel(state: PolicyState, _: Any) -> PolicyState:
    if state.job:
        jobs.cancel(state.job)
    return state


def poll(state: PolicyState, _: Any) -> PolicyState:
    """The levers follow the best policy, unless they hold a setting of the user's own."""
    if state.job is None or (status := jobs.status(state.job)).state in ("queued", "running"):
        return state
    ended = state.but(job=None, failed_job=None if status.state in ("done", "cancelled") else state.job)
    if not status.result:
        return ended
    ended = ended.but(found=Stored.keep(status.result, "search.json"))
    latest = found(ended)
    if latest and latest.best and not _holds_own_setting(state):
        return with_measures(ended, latest.best.measures)
    return ended


def _holds_own_setting(state: PolicyState) -> bool:
    own, earlier = measures_of(state).tidied(), found(state)
    return bool(own.levers) and not (earlier and any(own == study.measures for study in earlier.policies))


def with_measures(state: PolicyState, measures: Measures) -> PolicyState:
    return state.but(**dict(measures))


class Standing(NamedTuple):
    position: int = 0  # in the queue; 0 once the search runs
    news: News = News(share=0, tried=0)
    fault: Message | None = None  # why the last search failed, or why this one cannot be asked about


def standing(state: PolicyState) -> Standing:
    if state.job:
        status = jobs.status(state.job)
        news = {"news": News.model_validate_json(status.progress)} if status.progress else {}
        return Standing(status.position, fault=status.error, **news)
    if state.failed_job:
        return Standing(
            fault=jobs.status(state.failed_job).error or Message("The server no longer knows this job.")
        )
    return Standing()
