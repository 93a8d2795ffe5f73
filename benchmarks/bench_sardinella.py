"""Every slider of the Sardinella tab, in each view that follows a drag, against an empty Dash callback."""

from collections.abc import Iterator
from dataclasses import replace

from benchmarks.bench_moves import answer_figures, timed_server
from benchmarks.measure import Figure
from callbacks.tabs.sardinella import TAB
from layouts.controls import Slider, inputs


def figures() -> Iterator[Figure]:
    sliders = [control for _, control in inputs(TAB.controls(TAB.state())) if isinstance(control, Slider)]
    with timed_server() as port:
        for view in (view for view in TAB.views if view.panels):
            for slider in sliders:
                _, ratio = answer_figures(port, TAB.name, slider, view.name)
                yield replace(
                    ratio, name=f"“{slider.field}” in the view “{view.name}”, over an empty callback"
                )
