"""Compile the kernels, on two cores at once: `python -m scripts.compile`.

`make test` does this first. Otherwise each of its workers would compile every kernel for itself.
"""

import contextlib
import io
from concurrent.futures import ProcessPoolExecutor

from kayar import cli

# The fit comes last in its list, by when the other has compiled the fleet kernel that both need.
_WORK = (
    ("simulate --scenario paper --yearly", "policy --no-search --closure 7,2"),
    (
        "production --example paper --form pella --driver effort",
        "production --example synthetic --state-space",
        "octopus",
        "fit synthetic --iterations 1 --hindcast 0",
    ),
)


def _run(lines: tuple[str, ...]) -> None:
    for line in lines:
        with (
            contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO())),
            contextlib.redirect_stderr(io.StringIO()),
        ):
            cli.main(line.split())


if __name__ == "__main__":
    with ProcessPoolExecutor(len(_WORK)) as processes:
        list(processes.map(_run, _WORK))
