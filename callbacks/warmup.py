"""Compiles and loads what the tabs need, so that no visitor waits for it. `python -m callbacks.warmup`."""

import logging
from typing import Any

from callbacks import reports
from callbacks.tabs.menu import TABS
from data.fleet.files import load_model
from data.fleet.fitting.example import example_survey
from engine.fleet.fitting.plan import Stage
from engine.fleet.fitting.procedure import fit_model
from engine.fleet.fitting.results import Fit

# States that need a kernel which no tab's opening does.
_ALSO: dict[str, list[dict[str, Any]]] = {
    "production": [{"example": "paper", "form": "pella", "driver": "effort"}]
}


def warm_up() -> bool:
    """Draw every view of every tab as it opens. One that fails is logged, and the others still serve."""
    sound = True
    for tab in TABS.values():
        openings = [{"view": view.name} for view in tab.views]
        for values in [*openings, *_ALSO.get(tab.name, [])]:
            try:
                state = tab.state(**values)
                view = tab.view(state)
                tab.answer(state)
                reports.all_controls(tab, state)
                if view.panels:
                    view.panels(state)
                if view.later:  # heavy, so left to the cache on later starts
                    reports.report(tab, state, "later")
            except reports.BusyError:
                continue
            except Exception:
                logging.getLogger("kayar").exception("The view %s/%s fails", tab.name, values)
                sound = False
    return sound


def warm_up_fitting() -> None:
    """For an image. A server leaves this to its first fit, which is in the background anyway."""
    fit_model(Fit(model=load_model()), example_survey(), (Stage(iterations=1),), hindcast_years=0, members=0)


if __name__ == "__main__":
    warm_up_fitting()
    raise SystemExit(0 if warm_up() else 1)
