"""The Sardinella tab's controls. Their ranges come from the series, so they follow its units."""

from data.wind.paper import SERIES_NAMES
from layouts.controls import Button, Choice, Control, Group, Slider, Switch, TextBox, Upload
from layouts.language import percent, tr
from layouts.sardinella.study import Words, decimals_for, effort_range, wind_range


def controls(words: Words, *, fit_decay: bool) -> list[Control]:
    source = words.source
    series = {name: tr(label) for name, label in SERIES_NAMES.items()}
    effort_help = tr("In tens of seiner hours.") if words.paper else ""
    return [
        *([] if words.paper is None else [Choice("series", tr("Stock"), series)]),
        _slider(
            "wind", words.index, wind_range(source), source.average_wind, words.index_unit, tr("average")
        ),
        _slider(
            "effort",
            tr("Effort"),
            effort_range(source),
            source.last_effort,
            words.effort_unit,
            str(source.series.year[-1]),
            effort_help,
        ),
        Group(
            tr("Your own stock"),
            [
                Upload(
                    "file", tr("Load a table"), help=tr("Year, catch, effort and an environmental index.")
                ),
                *(
                    _index_controls()
                    if words.paper is None
                    else [Button(tr("Download an example"), "example", look="quiet")]
                ),
            ],
            folded=words.paper is not None,
        ),
        Button(tr("Get catch advice"), "to_production"),
        Group(
            tr("How the surface is fitted"),
            [
                Choice(
                    "fit_to", tr("Fit to"), {"cpue": tr("Catch rate"), "catch": tr("Catch")}, buttons=True
                ),
                *([] if fit_decay else [_decay_slider(words)]),
                Switch("fit_decay", tr("Fit the decay too")),
                Choice(
                    "confidence", tr("Confidence level"), {90: percent(0.9), 95: percent(0.95)}, buttons=True
                ),
            ],
            folded=True,
            key="fitting",
        ),
    ]


def _decay_slider(words: Words) -> Slider:
    decay = words.source.decay
    return _slider(
        "decay",
        tr("Decay (assumed)"),
        (decay / 4, 3 * decay),
        decay,
        "",
        "" if words.paper else tr("suggested"),
        tr("How fast the catch rate falls, per unit of effort. The maximum depends on it."),
    )


def _index_controls() -> list[Control]:
    lag_help = tr("This year first: “2 1” weighs it twice as much as last year. Empty for no lag.")
    return [
        TextBox("index_name", tr("Name of the index"), help=tr("Empty for the column's own.")),
        TextBox("index_unit", tr("Unit of the index")),
        TextBox("lag_weights", tr("Lag weights"), help=lag_help),
    ]


def _slider(
    field: str, label: str, span: tuple[float, float], start: float, unit: str, mark: str, help: str = ""
) -> Slider:
    """Only what the box shows is rounded: the results use `start` itself."""
    decimals = decimals_for(span)
    low, high = (round(end, decimals) for end in span)
    shown = round(start, decimals + (2 if field == "effort" else 0))
    return Slider(field, label, low, high, 10.0**-decimals, unit, start, mark, help=help, fallback=shown)
