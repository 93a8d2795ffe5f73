"""The Octopus tab's controls."""

from collections.abc import Sequence
from dataclasses import asdict

from data.octopus import paper
from engine.octopus.advice import LONGEST_CLOSURE, PLAUSIBLE_M
from engine.octopus.agreement import ADVISED
from engine.octopus.catch import CatchAtAge
from engine.octopus.cohort import YEARLY_M
from engine.octopus.projection import MAX_EFFORT
from layouts.controls import (
    Button,
    Choice,
    Column,
    Control,
    Grid,
    Group,
    Note,
    Number,
    Row,
    Slider,
    Switch,
    Upload,
)
from layouts.language import capitalised, month_name, tr
from layouts.octopus.words import CATEGORY_COLUMNS, GROWTH_COLUMNS, length_name, size_name


def mortality(catch: CatchAtAge) -> Slider:
    label, unit = tr("Natural mortality"), _unit(catch)
    if catch.monthly:
        return Slider("m", label, PLAUSIBLE_M[0], PLAUSIBLE_M[-1], 0.005, unit, paper.PAPER_M)
    return Slider("m", label, 0, 1.5, 0.01, unit, YEARLY_M, tr("usual guess"))


def years(catch: CatchAtAge) -> list[Control]:
    names = {None: tr("All years together")} | {year: str(year) for year in catch.years.tolist()}
    shown = Choice("year", tr("Year shown"), names)
    if not catch.monthly or len(catch.years) == 1:
        return [shown]
    return [shown, Switch("equal_years", tr("Count each year the same"), help=tr("Otherwise, by its catch."))]


def _unit(catch: CatchAtAge) -> str:
    return tr("a month") if catch.monthly else tr("a year")


def option(min_sizes: Sequence[float], min_size: float, *, closed: bool) -> Group:
    advised: dict[object, str] = {ADVISED: tr("As advised")}
    months = advised | {month: capitalised(month_name(month)) for month in range(1, 13)}
    lengths = advised | {length: length_name(length) for length in range(LONGEST_CLOSURE + 1)}
    sizes = advised | {size: size_name(size) for size in min_sizes}
    return Group(
        tr("Your option"),
        [
            Row(
                [
                    Choice("first_month", tr("Closed from"), months),
                    Choice("months", tr("Length"), lengths),
                ]
            ),
            *([] if closed else [Note(tr("With no closure, the first month has no effect."))]),
            Choice("min_size_g", tr("Minimum weight"), sizes, fallback=min_size),
            Row(
                [
                    Button(tr("Take the advised"), "choose_best", "average"),
                    Button(tr("Take the safest"), "choose_best", "worst_year"),
                ]
            ),
        ],
    )


def files(catch: CatchAtAge | None, *, loaded: bool) -> Group:
    """`catch` is None where the files cannot be read."""
    formats = tr("Landings by category, catch at age, or a Lowestoft file.")
    parts: list[Control] = [Upload("catch", tr("Load catches"), tr("1996–99, reconstructed"), help=formats)]
    if not loaded:
        parts.append(Button(tr("Download an example"), "example", look="quiet"))
    else:
        parts.append(Upload("weights", tr("Load weights at age (kg)")))
    if loaded and not (catch and catch.monthly):
        parts.append(Upload("mortality", tr("Load natural mortality by year and age")))
    elif loaded:
        source = tr("The paper's Table 3, for real catches of 1996, 1997 and 1999.")
        parts.append(Switch("corrections", tr("Undo Senegal's past closures"), help=source))
    return Group(tr("Your own catches"), parts, folded=not loaded)


def response() -> Group:
    moot = tr("No effect if no effort obeys the rules.")
    return Group(
        tr("How the fleet responds"),
        [
            Slider("effort", tr("Effort under the rules"), 0, MAX_EFFORT, 0.05, "×", 1),
            Note(tr("The settings below go beyond the paper.")),
            Slider("compliance", tr("Effort that obeys the rules"), 0, 100, 5, "%", 100),
            Slider("displacement", tr("Effort moved to the open months"), 0, 100, 5, "%", 0, help=moot),
            Slider(
                "release_survival",
                tr("Undersized animals that survive release"),
                0,
                100,
                5,
                "%",
                100,
                help=moot,
            ),
            Switch("by_value", tr("Count value, not tonnes"), help=tr("With the prices in the size tables.")),
        ],
        folded=True,
    )


def cohort_analysis(catch: CatchAtAge, selectivity_steps: int, plus_group: bool) -> Group:
    return Group(
        tr("Cohort analysis"),
        [
            Number("terminal_f", tr("Fishing mortality F in the last step"), _unit(catch)),
            Number(
                "selectivity_steps",
                tr("Earlier steps that shape it by age"),
                whole=True,
                help=tr("With 0, it is the same at every age."),
                fallback=selectivity_steps,
            ),
            Number(
                "oldest_from_ages",
                tr("Younger ages that give the oldest its F"),
                whole=True,
                help=tr("No effect with a plus group, which has the F of the age before it.")
                if plus_group
                else tr("With 0, it has the F of the last step."),
            ),
            Switch(
                "plus_group",
                tr("The oldest age keeps its survivors (plus group)"),
                fallback=plus_group,
            ),
            Switch("exact", tr("Exact solution, not Pope's approximation")),
        ],
        folded=True,
    )


def table_editors() -> list[Control]:
    editors: list[Control] = []
    for field, label, labels, rows in (
        (
            "categories",
            tr("Commercial categories, gutted weight"),
            CATEGORY_COLUMNS,
            paper.size_tables().categories,
        ),
        ("growth", tr("Growth, gutted weight"), GROWTH_COLUMNS, paper.size_tables().growth),
    ):
        columns = [
            Column(key, tr(text), "text" if key == "name" else "number") for key, text in labels.items()
        ]
        grid = Grid(field, label, columns, fallback=[asdict(row) for row in rows])
        buttons = [
            Button(tr("Add a row"), "add_row", field),
            Button(tr("Remove the last row"), "remove_row", field),
            Button(tr("Save the table"), "save_table", field),
        ]
        editors.append(Group("", [grid, Row(buttons)], key=field))
    return [*editors, Button(tr("Restore the paper's tables"), "restore_tables", look="quiet")]
