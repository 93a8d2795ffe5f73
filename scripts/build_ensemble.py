"""Draw the ensemble of `senegal-2001`: other assumed values whose 1974–92 series stay close to the default's.

Values are drawn evenly over the ranges below, half the members on each refuge variant. What a member predicts
after 1992 plays no part in keeping it.
"""

from dataclasses import asdict

import numpy as np
import orjson

from data.fleet.ensemble import FILE, PRINTED_PAIR, VARIANTS
from data.fleet.files import load_model
from engine.compiled import Floats
from engine.fleet.ensemble import Variation, varied
from engine.fleet.fitting.criterion import observations_of
from engine.fleet.outlook import spread
from engine.fleet.presets import paper
from engine.fleet.simulation import prepare, simulate
from engine.fleet.survey import survey_series

MEMBERS, SEED, MAX_DRAWS = 100, 2001, 100_000
SENSITIVITY = (1e-4, 2.25e-4)  # ρ, per FCFA; drawn on a log scale
WORKING_DAYS = (12, 15)
INDUSTRIAL_SHIFT = 0.5  # of logit α, either way: 0.1 becomes 0.06 to 0.15
SHIFT = 0.4  # of each stock's logit α, either way: 0.15 becomes 0.11 to 0.21
SWING = (0.5, 1.5)  # of each stock's season
DELAY = 1  # fortnights, either way
# A series' distance is the root mean square of its difference from the default's, over that of the default's.
MEAN_DISTANCE, WORST_DISTANCE = 0.2, 0.5


def draw(random: np.random.RandomState, stocks: int) -> Variation:
    return Variation(
        sensitivity=round(float(np.exp(random.uniform(*np.log(SENSITIVITY)))), 6),
        working_days=round(random.uniform(*WORKING_DAYS), 1),
        industrial_shift=round(random.uniform(-INDUSTRIAL_SHIFT, INDUSTRIAL_SHIFT), 2),
        shifts=random.uniform(-SHIFT, SHIFT, stocks).round(2).tolist(),
        swings=random.uniform(*SWING, stocks).round(2).tolist(),
        delays=random.randint(-DELAY, DELAY + 1, stocks).tolist(),
    )


def distances(series: Floats, default: Floats) -> Floats:
    """[series], from two [step, series]."""
    return np.linalg.norm(series - default, axis=0) / np.linalg.norm(default, axis=0)


def main() -> None:
    variants = [prepare(load_model(name)) for name in VARIANTS]
    model = variants[0].model
    default = observations_of(variants[0], survey_series(simulate(variants[0])))
    random = np.random.RandomState(SEED)  # the one generator whose stream is frozen
    rows: list[dict[str, object]] = []
    members, draws = [], 0
    while len(rows) < MEMBERS:
        if (draws := draws + 1) > MAX_DRAWS:
            raise SystemExit(f"Only {len(rows)} of {MAX_DRAWS} draws stay close to the default.")
        variant, variation = variants[len(rows) % len(variants)], draw(random, len(model.stocks))
        member = varied(variant, variation, [PRINTED_PAIR])
        distance = distances(default.predicted(simulate(member).trajectory), default.values)
        if distance.mean() <= MEAN_DISTANCE and distance.max() <= WORST_DISTANCE:
            rows.append({"variant": variant.model.id, **asdict(variation)})
            members.append(member)

    note = b"Assumed values, drawn by scripts.build_ensemble. A range of assumptions, not a probability."
    FILE.write_bytes(b'{"note": "%s", "members": [\n%s\n]}\n' % (note, b",\n".join(map(orjson.dumps, rows))))
    print(f"Kept {MEMBERS} of {draws} draws, judged on {len(default.series)} series.")
    for name in ("sensitivity", "working_days", "industrial_shift"):
        values = np.array([row[name] for row in rows])
        print(f"  {name}: {values.min():g} to {values.max():g}")
    print("Members in which a catch a trip of hand lines at Kayar collapses under the paper's events:")
    for index, name in enumerate(VARIANTS):
        found = spread(members[index :: len(VARIANTS)], paper(model), [], "lines_kayar")
        print(f"  {name}, of {found.members}: { {stock: n for stock, n in found.collapses.items() if n} }")


if __name__ == "__main__":
    main()
