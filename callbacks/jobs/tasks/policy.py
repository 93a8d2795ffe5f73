"""A policy search as a background job."""

from callbacks.jobs import Reporter
from callbacks.tabs.policy_cases import Request, Result, case_of, dump_result
from engine.fleet.policy.search import search


def run(request: bytes, reporter: Reporter) -> bytes:
    asked = Request.model_validate_json(request)

    def watch(share: float, tried: int) -> bool:
        reporter.progress(share)
        return reporter.cancelled

    findings = search(case_of(asked.terms), asked.question, watch)
    return dump_result(Result(terms=asked.terms, question=asked.question, findings=findings))
