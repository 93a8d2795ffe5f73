"""What is known is read, what is guessed is said, and the rest is asked."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from data.fleet.series import FORMAT, read_series
from data.production.series import production_format, read_production
from data.tables import TableFile, previews
from data.tables.account import Question
from data.wind.series import FORMAT as WIND
from engine.messages import InputError
from tests.tables.saving import file_of
from tests.tables.test_cases import CASES
from tests.tables.test_stocks import CATCH, CATCH_FILE, INDEX, INDEX_FILE, SHARE, files, notes, read, table
from tests.tables.test_surveys import landings

PRODUCTION = production_format()
MADE_UP_WORDS = st.lists(st.text("qzxj", min_size=4, max_size=6), min_size=3, max_size=3, unique=True)


def case(*names, **choices):
    first, *others = (TableFile.from_path(CASES / "unclear" / f"{name}.csv") for name in names)
    return TableFile(first.content, first.name, joined=tuple(others), **choices)


def guesses(file, wanted=PRODUCTION):
    return [guess for shown in previews(file, wanted) for guess in shown.guesses]


def questions(file, wanted=PRODUCTION):
    return [question for shown in previews(file, wanted) for question in shown.questions]


def assert_same_stock(file, twin):
    series, expected = read_production(file).series, read_production(twin).series
    for name in ("years", "catch", "effort"):
        np.testing.assert_equal(getattr(series, name), getattr(expected, name))
    for name in ("indices", "timing"):
        np.testing.assert_equal([*getattr(series, name).values()], [*getattr(expected, name).values()])


@pytest.mark.parametrize(
    ("names", "twin"),
    [
        (["catch", "effort"], "effort.clean"),
        (["index_timing"], "index_timing.clean"),
        (["fleets_catch", "fleets_effort"], "fleets.clean"),
    ],
)
def test_a_case_reads_as_its_twin(names, twin):
    assert_same_stock(case(*names), case(twin))


@given(MADE_UP_WORDS, st.sampled_from(["catch.csv", "effort.csv", "cpue.csv", "data.csv"]), st.integers(0, 3))
def test_an_unknown_column_is_never_used_in_silence(words, name, layout):
    header = ("{},{},{}", "catch,{},{}", "{},{},cpue", "catch,effort,{}")[layout].format(*words)
    text = table(f"year,{header}", lambda y, c, i, s: f"{y},{c},{c * s},{i}")
    file = files((name, text), table("year,survey", lambda y, c, i, s: f"{y},{s}"))
    shown = previews(file, PRODUCTION)[0]
    used = [
        shown.headers[at] for found in shown.columns.values() for at in found if shown.headers[at] in words
    ]
    assert shown.questions or all(any(header in str(guess) for guess in shown.guesses) for header in used)
    if len(shown.columns["catch"]) > 1:
        assert name == "catch.csv" and "taken as the sum of" in str(shown.guesses[0])


@pytest.mark.parametrize(
    ("header", "outcome"),
    [
        ("catch_canoes,catch_trawlers", "known"),
        ("catch_Senegal,catch_MRT", "known"),
        ("reported_catch_LL,reported_catch_PS", "known"),
        ("landings,discards", "known"),
        ("LL,PS", "guessed"),
        ("Japan,Spain", "guessed"),
        ("catch_a,catch_b", "guessed"),
        ("Hann,Joal", "guessed"),
        ("Official,Market", "asked"),
        ("LL_nominal,LL_gam", "asked"),
        ("catch_v1,catch_v2", "asked"),
        ("catch_fao,catch_ministry", "asked"),
        ("Catch,Catch", "asked"),
    ],
)
def test_only_parts_of_one_catch_are_summed(header, outcome):
    index = table("year,cpue", lambda y, c, i, s: f"{y},{i}")
    file = files(("catch.csv", table(f"year,{header}", lambda y, c, i, s: f"{y},{c - c * s},{c * s}")), index)
    assert (bool(questions(file)), bool(guesses(file))) == (outcome == "asked", outcome == "guessed")
    if outcome != "asked":
        np.testing.assert_allclose(read_production(file).series.catch, CATCH)


def test_two_catches_that_stay_close_are_asked_about():
    one = table("year,catch_a,catch_b,cpue", lambda y, c, i, s: f"{y},{c},{c * (1 + s / 2)},{i}")
    other = table("year,catch,cpue", lambda y, c, i, s: f"{y},{c * (1 + s / 2)},{i}")
    unknown = ("catch.csv", table("year,Hann,Joal", lambda y, c, i, s: f"{y},{c},{c * (1 + s / 2)}"))
    for file in (files(one), files(CATCH_FILE, other), files(unknown, INDEX_FILE)):
        with pytest.raises(Question):
            read_production(file)


def test_three_versions_of_a_catch_are_asked_about():
    file = case("catch_versions", "cpue")
    (question,) = questions(file)
    assert [str(answer.label) for answer in question.answers] == ["Nominal", "GAM", "Trade", "All, added up"]
    assert_same_stock(file.answered(question.answers[1].choices), case("catch_versions.clean", "cpue"))


@pytest.mark.parametrize(
    "other", ["hooks", "boat_days", "mean_length", "ffmsy", "Fbar", "wind", "nino34", "log_cpue"]
)
def test_a_known_quantity_of_another_kind_is_no_index(other):
    assert list(read(table(f"year,catch,LL,{other}", lambda y, c, i, s: f"{y},{c},{i},{s}")).indices) == [
        "LL"
    ]


SPECIES = "year,effort,bream,hake\n2004,10,500,30\n2005,20,400,10"
PORTS = "year,port,effort,catch\n" + "".join(
    f"{y},N,{y - 2000},5\n{y},S,{y - 2000},7\n" for y in (2004, 2005, 2006)
)


def by_label(total, header="gear", rest=0):
    rows = [
        lambda y, c, i, s: f"{y},first,{c * s}",
        lambda y, c, i, s: f"{y},second,{c - c * s - rest}",
        lambda y, c, i, s: f"{y},{total},{c - rest}",
        lambda y, c, i, s: f"{y},third,{rest}",
    ]
    return files(table(f"year,{header},catch", *rows), table("year,cpue", lambda y, c, i, s: f"{y},{i}"))


@pytest.mark.parametrize(
    ("total", "header", "rest"),
    [("Combined", "gear", 0), ("Catch", "category", 0), ("U.S. Total", "port", 60)],
)
def test_a_row_that_adds_up_others_is_left_out_on_a_guess_whatever_its_name(total, header, rest):
    file = by_label(total, header, rest).answered({"summed": (header,)})
    (guess,) = guesses(file)
    assert f"“{total}” in column “{header}”" in str(guess)
    np.testing.assert_allclose(read_production(file).series.catch, CATCH)
    denied = read_production(file.answered(guess.answers[1].choices)).series
    np.testing.assert_allclose(denied.catch, 2 * np.array(CATCH) - rest)


def test_a_port_that_adds_up_the_others_doubles_neither_catch_nor_effort():
    rows = [
        lambda y, c, i, s: f"{y},Hann,{i},{c * s}",
        lambda y, c, i, s: f"{y},Joal,{2 * i},{c - c * s}",
        lambda y, c, i, s: f"{y},Senegal,{3 * i},{c}",
    ]
    file = file_of(table("year,port,effort,catch", *rows))
    series = read_series(file)
    assert "“Senegal” in column “port”" in str(guesses(file, FORMAT)[0])
    np.testing.assert_allclose(series.effort[:, 0], 3 * np.array(INDEX))
    np.testing.assert_allclose(series.cpue[:, 0, 0] * series.effort[:, 0], CATCH)


@pytest.mark.parametrize(
    ("header", "one", "other"),
    [
        ("category", "Reported", "Reconstructed"),
        ("fishery", "Official", "ICES estimate"),
        ("port", "Hann", "National total"),
    ],
)
def test_rows_that_may_overlap_are_asked_about(header, one, other):
    rows = (lambda y, c, i, s: f"{y},{one},{c * s}", lambda y, c, i, s: f"{y},{other},{c}")
    file = files(table(f"year,{header},catch", *rows), INDEX_FILE)
    (question,) = questions(file)
    assert read_production(file.answered(question.answers[1].choices)).series.catch.tolist() == CATCH


def test_numbers_of_fish_are_not_added_to_tonnes():
    rows = (lambda y, c, i, s: f"{y},LL,{c},MT", lambda y, c, i, s: f"{y},PS,{30 * c},NO")
    (question,) = questions(files(table("year,gear,catch,catchunit", *rows), INDEX_FILE))
    assert "“NO”, which cannot be converted" in str(question)


def test_indices_under_one_header_are_a_guess():
    (guess,) = guesses(files(table("year,catch,Abundance,Abundance", lambda y, c, i, s: f"{y},{c},{i},{s}")))
    assert "Abundance 1, Abundance 2" in str(guess)


GUESSED = {
    "an index": (files(CATCH_FILE, INDEX_FILE), PRODUCTION),
    "a catch and an effort": (case("catch", "effort"), PRODUCTION),
    "hooks": (files(table("year,catch,hooks", lambda y, c, i, s: f"{y},{c},{c / i}")), PRODUCTION),
    "errors": (files(CATCH_FILE, INDEX_FILE, table("Year,LL", lambda y, c, i, s: f"{y},{s}")), PRODUCTION),
    "a whole catch": (
        files(table("year,catch,discards,cpue", lambda y, c, i, s: f"{y},{c},9,{i}")),
        PRODUCTION,
    ),
    "two files of catch": (
        files(
            ("catch_1.csv", table("year,Hann", lambda y, c, i, s: f"{y},{c}")),
            ("catch_2.csv", table("year,Joal", lambda y, c, i, s: f"{y},{c * s}")),
            INDEX_FILE,
        ),
        PRODUCTION,
    ),
    "a wind": (files(table("year,catch,effort,CUI", lambda y, c, i, s: f"{y},{c},{c / i},{s}")), WIND),
    "a total among the rows": (by_label("Combined"), PRODUCTION),
    "species": (file_of(SPECIES), FORMAT),
    "an effort for all ports": (file_of(PORTS), FORMAT),
}


@pytest.mark.parametrize("name", GUESSED)
def test_confirming_each_guess_ends_it_and_changes_no_number(name):
    file, wanted = GUESSED[name]
    totals = [shown.totals for shown in previews(file, wanted)]
    assert any(totals) and guesses(file, wanted)
    for _ in guesses(file, wanted):
        for guess in guesses(file, wanted)[:1]:
            file = file.answered(guess.answers[0].choices, guess.place)
    assert guesses(file, wanted) == []
    assert [shown.totals for shown in previews(file, wanted)] == totals


def test_a_trips_total_is_asked_about_and_counts_once():
    file = case("trip_total")
    (question,) = questions(file, FORMAT)
    once, each = (read_series(file.answered(answer.choices)) for answer in question.answers)
    assert [np.nansum(s.cpue * s.effort[..., None]) for s in (once, each)] == pytest.approx([1427, 4281])
    assert once.stocks == ("all species",)


@pytest.mark.parametrize("without", [[], ["species"]])
def test_a_weight_on_the_row_of_each_fish_measured_is_asked_about(without):
    frame = (
        landings(0)
        .drop_duplicates(["trip_id", *{"species"} - set(without)])
        .drop(columns=["value (FCFA)", *without])
    )
    measured = frame.loc[frame.index.repeat(3)].assign(length=range(3 * len(frame)))
    file = file_of(measured.to_csv(index=False))
    (question,) = questions(file, FORMAT)
    once, plain = (
        read_series(file.answered(question.answers[0].choices)),
        read_series(file_of(frame.to_csv(index=False))),
    )
    np.testing.assert_array_equal(once.cpue, plain.cpue)


def test_a_trips_value_on_each_species_gives_no_prices():
    frame = landings(0)
    frame["value (FCFA)"] = frame.groupby("trip_id")["value (FCFA)"].transform("sum")
    with pytest.raises(Question, match="value"):
        read_series(file_of(frame.to_csv(index=False)))
    assert read_series(file_of(frame.to_csv(index=False), repeated=(("value", "once"),))).prices is None


def test_every_question_comes_at_once_and_the_first_answers_read_the_file():
    rows = [
        f"{day}/{month}/2020;{day}/{month}/2020;{country};lines;nets;1,{day}00;{day};{month + day};9"
        for month in (1, 2)
        for day in (3, 4)
        for country in ("Togo", "Benin")
    ]
    header = "date out;date in;country;gear;fleet;effort a;effort b;catch raw (boxes);catch raised"
    file = file_of("\n".join([header, *rows]))
    asked = questions(file, FORMAT)
    assert len(asked) >= 7 and previews(file, FORMAT)[0].totals == {}
    for question in asked:
        file = file.answered(question.answers[0].choices)
    assert questions(file, FORMAT) == [] and np.nansum(read_series(file).effort) == pytest.approx(5400)


@pytest.mark.parametrize(
    "again",
    [
        table("Year,LL", lambda y, c, i, s: f"{y},{i / 20}"),
        table("Year,survey", lambda y, c, i, s: f"{y},{round(i / 7, 3) if y > 2002 else ''}"),
    ],
)
def test_an_index_given_twice_counts_once(again):
    series = read(CATCH_FILE, table("Year,LL", lambda y, c, i, s: f"{y},{i / 20}"), again)
    np.testing.assert_allclose([*series.indices.values()], [np.array(INDEX) / 20])
    assert "counts once" in notes(series) and not series.log_errors


@pytest.mark.parametrize(
    ("header", "is_commercial"),
    [
        *((name, True) for name in ("cpue", "CPUEstd", "catch per unit effort", "Prise par unité d'effort")),
        *(("catch per hook", True), ("survey", False), ("acoustic biomass", False), ("index", None)),
    ],
)
def test_a_catch_rate_is_one_under_any_name(header, is_commercial):
    series = read(table(f"year,catch,{header}", lambda y, c, i, s: f"{y},{c},{i}"))
    assert (series.indices[header].tolist(), series.commercial.get(header)) == (INDEX, is_commercial)


def test_a_driver_is_read_only_when_named_and_is_then_no_index():
    file = files(table("year,catch,LL,CUI,sst", lambda y, c, i, s: f"{y},{c},{i},{s},{s - 1}"))
    assert (
        read_production(file).drivers == ("LL", "CUI", "sst")
        and read_production(file).series.environment is None
    )
    series = read_production(file, environment="cui").series
    assert (list(series.indices), series.environment.tolist(), series.environment_name) == (
        ["LL"],
        SHARE,
        "CUI",
    )
    with pytest.raises(InputError, match="no column “rain”"):
        read_production(file, environment="rain")


def test_a_monthly_driver_goes_by_its_files_name():
    months = "\n".join(f"{2001 + n}" + f" {share - 1}" * 12 for n, share in enumerate(SHARE))
    series = read_production(files(CATCH_FILE, INDEX_FILE, ("cui.txt", months)), environment="cui").series
    assert list(series.indices) == ["LL"] and series.environment == pytest.approx(np.array(SHARE) - 1)


@pytest.mark.parametrize("other", ["condition_index", "survey_a_area", "cpue_predicted", "survey_a_lag1"])
def test_an_index_with_a_word_that_may_change_its_meaning_is_a_guess(other):
    (guess,) = guesses(files(table(f"year,catch,survey_a,{other}", lambda y, c, i, s: f"{y},{c},{i},{s}")))
    assert str(guess) == f"“{other}” is taken as an abundance index."


@pytest.mark.parametrize(("header", "role"), [("catch,boats", "effort"), ("C,I", "catch")])
def test_a_column_that_is_needed_is_asked_for_among_those_that_could_be_it(header, role):
    file = files(table(f"year,{header}", lambda y, c, i, s: f"{y},{c},{int(c / i)}"))
    (question,) = questions(file)
    assert dict(question.answers[0].choices["columns"]).keys() == {role}
    assert read_production(file.answered(question.answers[0].choices)).series.catch.tolist() == CATCH
