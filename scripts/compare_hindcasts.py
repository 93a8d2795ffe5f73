"""Hindcast the starter model on any series files: `python -m scripts.compare_hindcasts FILE…`.

Each file is cut to end some years early. The two years before that end are then predicted without them, by
the model and by two simple rules. The last line sums up the model's misfit over that of the recent level.
"""

import argparse
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from data.fleet.series import read_series
from data.tables import TableFile
from engine.fleet.fitting.hindcast import DEFAULT_YEARS, before
from engine.fleet.fitting.procedure import fit_model
from engine.fleet.fitting.starter import starter_model
from engine.fleet.model.quality import Forecast
from engine.fleet.results.series import SurveySeries
from engine.messages import InputError
from kayar.commands.output import print_table

ENDINGS = (0, 2, 4)


def forecasts(
    survey: SurveySeries, endings: Sequence[int] = ENDINGS, years: int = DEFAULT_YEARS
) -> Iterator[Forecast]:
    """One for each ending that leaves enough years."""
    for early in endings:
        cut = before(survey, int(survey.years[-1]) + 1 - early)
        if len(cut.years) and (
            found := fit_model(starter_model(cut), cut, hindcast_years=years).quality.forecast
        ):
            yield found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument(
        "--endings", nargs="+", type=int, default=ENDINGS, metavar="YEARS", help="how early to end"
    )
    parser.add_argument("--years", type=int, default=DEFAULT_YEARS, help="how many years to predict")
    arguments = parser.parse_args()
    try:
        rows = [
            (
                path.name,
                f.first_year,
                f.model,
                f.seasonal_mean,
                f.recent_level,
                f.model / (f.recent_level or np.nan),
            )
            for path in arguments.files
            for f in forecasts(read_series(TableFile.from_path(path)), arguments.endings, arguments.years)
        ]
    except InputError as error:
        sys.exit(str(error))
    if not rows:
        sys.exit("The series are too short for a hindcast.")
    print_table(["file", "predicted from", "model", "seasonal mean", "recent level", "ratio"], rows)
    ratios = [row[-1] for row in rows]
    mean = np.exp(np.nanmean(np.log(ratios)))
    print(f"Geometric mean of the ratios {mean:.3f}, worst {np.nanmax(ratios):.3f}.")


if __name__ == "__main__":
    main()
