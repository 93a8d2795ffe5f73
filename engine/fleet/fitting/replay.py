"""Push a block of parameters through a tape, which gives their columns of the Jacobian."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.compiled import Floats, Ints, kernel
from engine.fleet.fitting.tape import ADD, CLEAR, INPUT, ROW, Tape

_LANES = 16  # registers are padded to whole vectors, which spares each loop its slow tail
_NEGLIGIBLE = 1e-15  # keeps single-precision products clear of subnormal numbers


class Seeds(NamedTuple):
    """Input i moves with columns column[starts[i]:starts[i + 1]], at the rates basis[step, row] × factor."""

    starts: Ints  # [input × width + 1]
    column: Ints  # [seed]
    row: Ints  # [seed]
    factor: Floats  # [seed]
    basis: Floats  # [step, row]


@kernel()
def replay(
    tape: Tape, registers: int, seeds: Seeds, jacobian: NDArray[np.float32], first: int, stop: int
) -> tuple[Floats, Ints]:
    """Fill columns `first` to `stop` − 1 of the Jacobian, whose seeds are `seeds`, numbered from `first`.

    Returns those columns' part of Jᵀ·residuals, in double precision, and the residual that each row is for.
    """
    starts, column, basis_row, factor, basis = seeds
    size, offset = np.uint64(stop - first), np.uint64(first)
    lanes = np.uint64(-((first - stop) // _LANES) * _LANES)
    change, reached = np.zeros((registers, np.int64(lanes))), np.zeros(registers, np.bool_)
    gradient, residual = np.zeros(stop - first), np.empty(len(jacobian), np.int64)
    t, row = 0, 0
    for n in range(len(tape)):
        entry = tape[n]
        action, target, source, weight = (
            entry.action,
            np.uint64(entry.target),
            np.uint64(entry.source),
            entry.weight,
        )
        if action == ADD:
            if reached[source] and reached[target]:
                for w in range(lanes):
                    change[target, w] += weight * change[source, w]
            elif reached[source]:
                reached[target] = True
                for w in range(lanes):
                    change[target, w] = weight * change[source, w]
        elif action == INPUT:
            for seed in range(starts[source], starts[entry.source + 1]):
                if not reached[target]:
                    reached[target] = True
                    for w in range(lanes):
                        change[target, w] = 0.0
                change[target, column[seed]] += weight * factor[seed] * basis[t, basis_row[seed]]
        elif action == CLEAR:
            reached[target] = False
        elif action == ROW:
            if not reached[target]:
                for w in range(size):
                    change[target, w] = 0.0
            for w in range(size):
                value = change[target, w]
                gradient[w] += weight * value
                jacobian[row, offset + w] = value if abs(value) > _NEGLIGIBLE else 0.0
            residual[row] = entry.source
            row += 1
        else:
            t = entry.source
    return gradient, residual[:row]
