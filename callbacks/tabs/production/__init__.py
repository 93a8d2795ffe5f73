"""The Production tab: an assessment of one stock, and why a good fit proves little."""

from callbacks.tab import Tab, View
from callbacks.tabs.production import views
from callbacks.tabs.production.controls import (
    UPLOADS,
    controls,
    projection_controls,
    save_sample,
    use_example,
)
from callbacks.tabs.production.state import ProductionState, study_of
from engine.messages import translatable
from engine.production.settings import Driver
from layouts.panels import Answer, KeyFigure
from layouts.production import answers
from layouts.production.about import about


def _answer(state: ProductionState) -> Answer:
    study = study_of(state)
    return answers.lesson(study) if state.is_lesson else answers.assessment(study)


def _trade_offs(state: ProductionState) -> list[KeyFigure]:
    study = study_of(state)
    figures = answers.key_figures(study)
    if state.driver is Driver.EQUILIBRIUM:
        return figures
    return [*figures, *answers.projected(study, study.assessment.project(state.level, state.horizon))]


TAB = Tab(
    name="production",
    title=translatable("Production"),
    question=translatable("How much can one stock yield, and can the fit be trusted?"),
    state=ProductionState,
    controls=controls,
    answer=_answer,
    views=[
        View("overview", translatable("Overview"), views.overview),
        View("status", translatable("Stock status"), views.stock_status),
        View("forms", translatable("Four models"), later=views.forms),
        View("projection", translatable("Projection"), views.projection, controls=projection_controls),
        View("checklist", translatable("Checklist"), views.checklist),
    ],
    about=about,
    actions={"use_example": use_example, "save_sample": save_sample},
    uploads=UPLOADS,
    trade_offs=_trade_offs,
)
