"""The line under the progress bar of a background job."""

import math

from engine.messages import Message
from layouts.language import percent, say, tr


def notice(position: int, share: float, seconds: float | None, trouble: Message | None) -> str:
    """`position` is the place in the queue, and 0 once the job runs; `seconds` are expected until its end."""
    if trouble:
        return say(trouble)
    if seconds is None:
        return tr("Starting…")
    if position:
        return tr(
            "Number {position} in the queue: about {wait} to go. You keep your place if your screen sleeps.",
            position=position,
            wait=_duration(seconds),
        )
    return tr("{share} done: about {wait} to go.", share=percent(share), wait=_duration(seconds))


def _duration(seconds: float) -> str:
    """Rounded up, and no finer than the guess deserves."""
    if seconds > 90:
        return tr("{count} min", count=math.ceil(seconds / 60))
    step = 5 if seconds <= 30 else 10
    return tr("{count} s", count=max(math.ceil(seconds / step), 1) * step)
