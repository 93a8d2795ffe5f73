"""Run every `bench_NAME` module, or those named, and fail if a figure misses its bound."""

import pkgutil
import sys
from importlib import import_module
from pathlib import Path


def main(names: list[str]) -> int:
    modules = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])]
    misses = 0
    for name in names or [name.removeprefix("bench_") for name in modules if name.startswith("bench_")]:
        print(f"\n{name}")
        for figure in import_module(f"benchmarks.bench_{name}").figures():
            bounds = [("at least", figure.at_least), ("at most", figure.at_most)]
            wanted = ", ".join(f"{word} {bound:g}" for word, bound in bounds if bound is not None)
            verdict = f"({wanted}: {'ok' if figure.holds else 'MISSED'})" if wanted else ""
            print(f"  {figure.name:<68}{figure.value:>10.4g} {figure.unit:<3} {verdict}", flush=True)
            misses += not figure.holds
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
