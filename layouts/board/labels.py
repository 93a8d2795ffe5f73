"""On which side of its point each name goes, so that the names can be read."""

from collections.abc import Sequence

import numpy as np

from engine.compiled import Floats

# Plotly's names, with the direction of each. Earlier ones win a tie.
_SIDES = {
    "top center": (0, 1),
    "middle right": (1, 0),
    "bottom center": (0, -1),
    "middle left": (-1, 0),
    "top right": (1, 1),
    "bottom right": (1, -1),
    "top left": (-1, 1),
    "bottom left": (-1, -1),
}
# As shares of the plot's width and height, on a projector:
_LETTER = np.array([0.0095, 0.045])
_POINT = np.array([0.008, 0.016])  # a radius
_ALWAYS_NAMED = 30  # among more points, a name that would be covered is left to the list and the pointer
_COVERED = 0.25


def sides(places: Sequence[tuple[float, float]], texts: Sequence[str]) -> list[str | None]:
    """`places` run from 0 to 1 on both axes. Each name in turn takes the side where it covers least."""
    centres = np.reshape(places, (-1, 2))
    taken = np.stack([centres - _POINT, centres + _POINT], axis=1)
    directions = np.array(list(_SIDES.values()))
    chosen: list[str | None] = []
    for centre, text in zip(centres, texts, strict=True):
        half = _LETTER * (len(text), 1) / 2
        middles = centre + directions * (half + _POINT)
        boxes = np.stack([middles - half, middles + half], axis=1)
        area = 4 * half.prod()
        outside = area - _overlap(boxes, np.array([[[0.0, 0.0], [1.0, 1.0]]]))
        covered = np.round((_overlap(boxes, taken) + outside) / area, 3)
        best = int(covered.argmin())
        if len(places) > _ALWAYS_NAMED and covered[best] > _COVERED:
            chosen.append(None)
        else:
            chosen.append(list(_SIDES)[best])
            taken = np.concatenate([taken, boxes[[best]]])
    return chosen


def _overlap(boxes: Floats, others: Floats) -> Floats:
    """The area that each box shares with the others. Both are [box, low or high corner, axis]."""
    low = np.maximum(boxes[:, None, 0], others[None, :, 0])
    high = np.minimum(boxes[:, None, 1], others[None, :, 1])
    shared: Floats = np.clip(high - low, 0, None).prod(axis=-1).sum(axis=1)
    return shared
