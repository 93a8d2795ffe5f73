"""The page for someone who decides. It is about the levers' policy, which a search sets to its best."""

from collections.abc import Sequence

from layouts.documents import Brief
from layouts.language import tr
from layouts.panels import Answer
from layouts.policy import account, trajectories
from layouts.policy.answer import left_out, virtual_industry
from layouts.policy.headline import reversal_words
from layouts.policy.study import PolicyStudy

_REVERSALS_NAMED = 2


def brief(answer: Answer, study: PolicyStudy, examples: Sequence[PolicyStudy]) -> Brief:
    case, moved = study.case, bool(study.measures.levers)
    assumed = tr("How the fishery responds is assumed, and enforcement is taken to cost nothing.")
    limit = f"{left_out(case) or assumed} {virtual_industry(case)}".strip()
    charts = trajectories.first_row(study, examples)
    return Brief(
        answer, charts, _sureness(study, answer.doubt), limit, account.account_table(study) if moved else None
    )


def _sureness(study: PolicyStudy, said: str) -> str:
    if not study.members:
        sure = tr("This is one model, so no range is known.")
    elif study.measures.levers:
        sure = tr(
            "Of {count} plausible models, income rises in {income}, and the nation gains in {nation}.",
            count=study.members,
            income=int((study.income_changes[1:] > 0).sum()),
            nation=int((study.outcome.account.nation[1:] > 0).sum()),
        )
    else:
        sure = tr("Ranges hold the middle 90% of {count} plausible models.", count=study.members)
    others = [words for each in study.reversals if (words := reversal_words(each)) != said]
    return " ".join([sure, *others[:_REVERSALS_NAMED]])
