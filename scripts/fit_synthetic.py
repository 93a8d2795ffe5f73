"""Make the finished fit that the Fit tab opens on: `python -m scripts.fit_synthetic`.

Run it again whenever the Senegal model, the engine or the fitting changes.
"""

import gzip

import orjson

from data.fleet.files import load_model
from data.fleet.fitting.example import EXAMPLE_FIT, SYNTHETIC, example_survey
from engine.fleet.fitting.hindcast import DEFAULT_YEARS
from engine.fleet.fitting.members import DEFAULT_MEMBERS
from engine.fleet.fitting.plan import SEVERAL_STARTS, Stage
from engine.fleet.fitting.procedure import fit_model
from engine.fleet.fitting.results import Fit


def main() -> None:
    start = Fit(model=load_model(), series_name=SYNTHETIC, synthetic=True)
    stages = [Stage(starts=SEVERAL_STARTS)]
    outcome = fit_model(
        start, example_survey(), stages, hindcast_years=DEFAULT_YEARS, members=DEFAULT_MEMBERS
    )
    fields = outcome.fit.model_dump(mode="json", exclude={"model"}, exclude_defaults=True)
    EXAMPLE_FIT.write_bytes(gzip.compress(orjson.dumps(fields), mtime=0))
    print(f"Criterion {outcome.criterion:.4f}, {len(outcome.fit.members)} members: {EXAMPLE_FIT.name}")


if __name__ == "__main__":
    main()
