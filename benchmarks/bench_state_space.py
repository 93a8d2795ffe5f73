"""The state-space sampler against the same in plain NumPy, and the sliders against an empty callback."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np

from benchmarks import state_space_numpy
from benchmarks.bench_moves import answer_figures, timed_server
from benchmarks.measure import Figure, median_seconds
from benchmarks.release import ROOT, released_source
from data.production.examples import synthetic_example
from engine.production.settings import Settings
from engine.production.state_space import _kernels
from engine.production.state_space.assessment import ANSWERS, assess
from engine.production.state_space.convergence import effective_draws
from engine.production.state_space.model import Posed
from engine.production.state_space.posterior import Posterior
from engine.production.state_space.priors import Priors
from engine.production.state_space.sampler import CHAINS, sample
from layouts.controls import Slider

# By view: a slider, and the most that its move may cost, in empty callbacks.
_MOVES = {
    "overview": (Slider("rate", "", 0.2, 1.5, 0.05), 8),
    "rules": (Slider("trigger", "", 0, 1.5, 0.05), 8),
    "projection": (Slider("catch", "", 0, 2000, 10), 15),
}
# The least CPU time of four default fits, with their advice. The first may have to compile.
_TIMED_FIT = """
import time, timeit, kayar
fit = lambda: kayar.run("production", example="synthetic", state_space=True)
print(min(timeit.repeat(fit, timer=time.process_time, number=1, repeat=4)))
"""


def _fit_seconds(source: Path) -> float:
    environment = os.environ | {"PYTHONPATH": str(source), "OPENBLAS_NUM_THREADS": "1"}
    words = [sys.executable, "-c", _TIMED_FIT]
    return float(subprocess.run(words, cwd=source, env=environment, capture_output=True, check=True).stdout)


def _speed(posed: Posed, seeds: range) -> tuple[float, float]:
    """Effective draws a CPU second, the warm-up included, of the slowest of MSY and status; and the MSY."""
    effective = seconds = 0.0
    for seed in seeds:
        start = time.process_time()
        draws = sample(posed.model, np.random.default_rng(seed))
        seconds += time.process_time() - start
        fit = Posterior(posed, draws)
        effective += min(effective_draws(fit.quantities[name].reshape(CHAINS, -1)) for name in ANSWERS)
    return effective / seconds, fit.values["msy"]


def figures() -> Iterator[Figure]:
    series, settings = synthetic_example().series, Settings(indices=("cpue",))
    whole = assess(series, settings)
    seconds = median_seconds(lambda: assess(series, settings), 3)
    yield Figure("state-space fit with its five peels, 35 years", 1000 * seconds, "ms")
    yield Figure("effective draws for MSY and status", min(whole.effective_draws.values()), "", at_least=400)
    ours, msy = _speed(whole.fit.posed, range(8))
    with patch.object(_kernels, "_advance", state_space_numpy.advance):
        plain, plain_msy = _speed(Posed.of(series, settings, Priors()), range(2))
    yield Figure("effective draws a CPU second", ours, "/s")
    yield Figure("that, over the same sampler in plain NumPy", ours / plain, "×", at_least=20)
    yield Figure("gap between the two in MSY", 100 * abs(msy / plain_msy - 1), "%", at_most=2)
    with released_source() as released:
        if released:
            slowdown = _fit_seconds(ROOT) / _fit_seconds(released)
            yield Figure("a default fit with its advice, over the last release's", slowdown, "×", at_most=3)
    with timed_server() as port:
        for view, (slider, most) in _MOVES.items():
            for figure in answer_figures(port, "production", slider, view):
                yield replace(figure, name=f"{figure.name} ({view})", at_most=figure.at_most and most)
