"""One declaration gives an option's flag, argument, field, printed line and row of the manual."""

import ast
import shlex
import shutil
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from callbacks.options import (
    Commas,
    Named,
    Number,
    OneOf,
    Options,
    Parts,
    Section,
    Switch,
    Text,
    Whole,
    option,
    when,
)
from callbacks.options.fields import OptionState, option_values, with_fields
from callbacks.options.lines import joined, line_of, unescaped
from engine.messages import InputError
from scripts import options as written
from tests.app.changes import RELEASED


class Growth(Options):
    command = "growth"

    noisy = option(Switch(), False, "add noise", advised=True)
    noise = option(Number(0, 1), 0.1, "its size", needs=when(noisy=True), percent=True, tab="noise_pct")
    form = option(OneOf(["logistic", "fox"]), "logistic", "the curve")
    rates = option(Commas(Number(0, 5)), (1,), "by age", unless="rate")
    rate = option(Number(-5, 5), None, "at every age")
    season = option(Parts("FIRST,MONTHS", Whole(1, 12), Whole(0, 12)), (), "closed", repeats=True)
    floor = option(Named("STOCK", Number(0, 1)), (), "of a stock", repeats=True)
    stage = option(Section(), (), "begin a stage", repeats=True, tab=False)
    name = option(Text(), None, "of a stage", section="stage", tab=False)


@with_fields(Growth)
class GrowthState(OptionState):
    form: str = "fox"


def line(**values):
    return line_of(Growth.from_tab(option_values(Growth, GrowthState.checked(values))))


def test_a_state_gets_the_tabs_defaults_and_units_and_keeps_its_own_fields():
    assert (GrowthState().noisy, GrowthState().noise_pct, GrowthState().form) == (True, 10, "fox")
    assert line(noise_pct=33.3, rate=-1e-5) == "kayar growth --noisy --noise 0.333 --form fox --rate=-1e-05"
    assert line(season=[[7, 2], [1, 1]], floor=[["a b", 0.5]], noisy=False, form="logistic") == (
        'kayar growth --season "7,2" --season "1,1" --floor "a b=0.5"'
    )
    with pytest.raises(InputError, match="noise_pct”: must be at most 100"):
        GrowthState.checked({"noise_pct": 101})


def test_a_tab_drops_what_a_command_refuses():
    assert line(noisy=False, noise_pct=50, rates=[2, 3], rate=1) == "kayar growth --form fox --rate 1"
    with pytest.raises(InputError, match="--noise needs --noisy"):
        Growth.from_command([("noise", "0.5")])
    with pytest.raises(InputError, match="Give --rate or --rates, but not both"):
        Growth.from_command([("rates", "2,3"), ("rate", "1")])


@pytest.mark.parametrize(
    ("name", "ways", "value"),
    [
        ("rates", ["2,3", [2, 3], (2, 3), np.array([2, 3]), range(2, 4)], (2, 3)),
        ("season", ["7,2", (7, 2), [7, 2], [(7, 2)], ["7,2"]], ((7, 2),)),
        ("season", [["7,2", "1,1"], [(7, 2), [1, 1]], ((7, 2), (1, 1))], ((7, 2), (1, 1))),
        ("floor", [{"a=b": 0.5}, "a=b=0.5", ("a=b", 0.5), [{"a=b": 0.5}]], (("a=b", 0.5),)),
        ("rate", [0, "0", np.float64(0), [0]], 0),
    ],
)
def test_python_may_give_a_value_in_any_natural_shape(name, ways, value):
    assert [getattr(Growth.from_python({name: way}), name) for way in ways] == [value] * len(ways)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"rate": [1, 2]}, "--rate: “1,2” is not a number from -5 to 5"),
        ({"rate": float("nan")}, "is not a number"),
        ({"rate": True}, "is not a number"),
        ({"noisy": "no"}, "not True or False"),
        ({"season": (7.5, 2)}, "not a whole number from 1 to 12"),
        ({"floor": ["a=0.1", "a=0.2"]}, "more than once for “a”"),
        ({"stage": [{"form": "fox"}]}, "--form cannot stand inside --stage"),
        ({"ratess": 1}, "Did you mean rates?"),
    ],
)
def test_a_value_that_cannot_count_is_refused(values, message):
    with pytest.raises(InputError, match=message):
        Growth.from_python(values)


def test_each_section_may_have_its_own_value():
    options = Growth.from_python({"stage": [{"name": "one"}, {}, {"name": "three"}], "name": "shared"})
    assert options.section_entries("stage") == [
        [("name", "shared")],
        [("name", "one")],
        [],
        [("name", "three")],
    ]


@pytest.mark.parametrize(
    "words",
    [
        "wind --wind 5 --wind 6",
        "octopus --m 0.2 --m 0.3",
        "simulate --until 2000 --until 2001",
        "flexibility --two-stocks 5 --two-stocks 6",
        "fit synthetic --price soles=1 --price soles=2",
        "wind wind.csv --decimal point --decimal comma",
    ],
)
def test_a_command_refuses_a_second_value_that_it_would_drop(command, words, monkeypatch):
    monkeypatch.chdir(RELEASED)
    outcome = command(*words.split())
    assert (outcome.status, outcome.out) == (2, "") and "more than once" in outcome.err


AWKWARD = [
    "a b",
    "l'eau",
    'say "x"',
    "$HOME",
    "US$",
    "Catch ($)",
    "%PATH%",
    "CV (%)",
    "`id`",
    "a!b",
    "a\\",
    "~0021",
]


@given(st.lists(st.text(min_size=1) | st.sampled_from(AWKWARD), max_size=4))
@example(["a&b", "@3", "1,2", "“x”"])
def test_a_line_gives_back_its_words_and_holds_nothing_that_a_shell_expands(words):
    printed = joined(words)
    assert unescaped(shlex.split(printed)) == words
    assert printed.count("%") < 2 and not set(printed) & set("`\\!“”„\n")
    for quoted in printed.split('"')[1::2]:  # cmd.exe knows no other quotes
        assert all(after[:1] in ("", " ", ")") for after in quoted.split("$")[1:])
    assert all(each.isalnum() or each in " _./:=+-" for each in "".join(printed.split('"')[::2]))


@pytest.mark.parametrize("words", [AWKWARD, ["a b", "l'eau", "US$", "Catch ($)", "CV (%)", "a&b;*", "~"]])
def test_this_systems_shell_reads_a_line_back(words):
    program = "import sys; print(ascii(sys.argv[1:]))"
    shell = {"executable": shutil.which("bash")} if sys.platform != "win32" else {}
    output = subprocess.check_output(
        f'"{sys.executable}" -c "{program}" {joined(words)}', shell=True, **shell
    )
    assert unescaped(ast.literal_eval(output.decode())) == words


def test_the_manuals_tables_and_the_signatures_are_current():
    for path, text in written.files().items():
        assert path.read_text(encoding="utf-8") == text, "run `make options`"
