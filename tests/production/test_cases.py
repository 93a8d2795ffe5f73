"""Made-up series that were once answered wrongly, through the command."""

import json
from pathlib import Path

import numpy as np
import pytest

CASES = Path(__file__).parent / "cases"
STATE_SPACE = pytest.param(["--state-space"], marks=pytest.mark.slow, id="state-space")
both_methods = pytest.mark.parametrize("method", [pytest.param([], id="no-process-error"), STATE_SPACE])


@pytest.fixture
def run(command):
    def run(name, *words):
        outcome = command("production", CASES / f"{name}.csv", *words, "--json")
        assert outcome.status == 0, outcome.err
        return json.loads(outcome.out)

    return run


def as_modelled(method):
    """These stocks follow the model exactly, and their catch rates do not creep."""
    return [*method, "--trust-model", "--creep", 0] if method else []


def verdicts(result):
    return {check["check"]: check["passed"] for check in result["checks"]}


def width(result, name):
    low, high = result["intervals"][name]
    return high / low


def test_peels_start_from_the_last_index_value(run):
    result, twin = run("index_ends_early"), run("index_ends_early.clean")
    assert verdicts(result)["retrospective"] is False
    assert result["mohn_rho"] == pytest.approx(twin["mohn_rho"], rel=0.01)
    assert result["hindcast_ratio"] == pytest.approx(twin["hindcast_ratio"], rel=0.01)


@both_methods
def test_a_survey_is_fitted_in_its_month(run, method):
    result = run("november_survey", "--month", "11", *as_modelled(method))
    assert result["biomass_ratio"] == pytest.approx(0.945, abs=0.015)
    assert result["series"][0]["timing"][0] == 10.5 / 12


@both_methods
def test_imprecise_years_count_for_little(run, method):
    assert run("index_cv", *as_modelled(method))["mortality_ratio"] == pytest.approx(1.25, abs=0.1)


def test_a_stated_cv_is_the_least_error_that_an_index_is_credited_with(run):
    plain, doubted = run("moratorium"), run("moratorium", "--cv", "cpue=0.3")
    assert doubted["msy"] == pytest.approx(plain["msy"], rel=1e-4)
    assert np.log(width(doubted, "msy")) > 2.5 * np.log(width(plain, "msy"))


@pytest.mark.slow
def test_a_one_way_trip_is_not_trusted_until_it_has_a_prior_on_r(run):
    bare = run("one_way_trip", "--state-space")
    assert (verdicts(bare)["priors"], bare["advice"]["sound"]) == (False, False)
    told = run("one_way_trip", "--state-space", "--prior-r", "0.1,0.22")
    assert told["parameters"]["r"] == pytest.approx(0.15, rel=0.1)
    assert told["msy"] == pytest.approx(375, rel=0.15)
    assert verdicts(told)["priors"]
    assert sum(told["owed_to_priors"]["r"].values()) > 0.8


@both_methods
def test_missing_catches_are_fitted_as_uncertain(run, method):
    result = run("catch_gap", *as_modelled(method))
    assert result["msy"] == pytest.approx(1266, rel=0.03)
    assert any("missing in 2001, 2002, 2003" in warning for warning in result["warnings"])
    _, low, high = np.array(list(result["history"]["mortality_ratio"].values()))
    assert (high / low)[11] > 1.5 * (high / low)[7]


@both_methods
def test_a_closed_fishery_is_projected_with_a_catch_in_its_own_unit(run, method):
    projection = run("moratorium", "--catch", 1000, "--by", 2025, *as_modelled(method))["projection"]
    assert projection["years"] == [2021, 2022, 2023, 2024, 2025]
    assert projection["catch"]["value"] == pytest.approx([1000] * 5)
    assert 1.4 < projection["biomass_ratio"]["value"][-1] < 1.65


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--level", 2], "the last catch is 0"),
        (["--driver", "equilibrium", "--horizon", 5], "--horizon has no effect"),
        (["--driver", "effort", "--catch-cv", 0.1], "no effect without --driver catch"),
        (["--driver", "effort", "--month", 3], "months and CVs have no effect"),
    ],
)
def test_an_option_without_effect_says_so(run, words, said):
    assert any(said in warning for warning in run("moratorium", *words)["warnings"])


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--resilience low", "--resilience needs --state-space"),
        ("--state-space --driver effort", "--state-space needs --driver catch"),
        ("--catch 0 --driver effort", "--catch needs --driver catch"),
        ("--catch 5 --level 1", "not both"),
        ("--catch -5", "--catch: “-5” is not a number from 0"),
        ("--by 2020", "between 2021 and 2120"),
        ("--month 13", "not a whole number from 1 to 12"),
        ("--month acoustic=3", "no index named “acoustic”"),
        ("--cv nan", "not a number from 0 to 3"),
        ("--state-space --prior-r 0.5,0.1", "must rise"),
        ("--state-space --prior-r 0.5", "not of the form LOW,HIGH"),
        ("--state-space --prior-start pristine", "unfished, light"),
        ("--state-space --prior-k 5,20", "in the unit of the catches"),
        ("--creep 0.02", "--creep needs --state-space"),
        ("--state-space --creep 2", "from -0.05 to 0.1"),
        ("--state-space --absolute acoustic", "“acoustic” is not among the indices"),
        ("--state-space --environment wind", "wind"),
        ("--state-space --rule constant --trigger 1", "no --trigger"),
        ("--state-space --seed -1", "not a whole number from 0"),
    ],
)
def test_a_bad_option_exits_two_with_its_cause(command, words, cause):
    outcome = command("production", CASES / "moratorium.csv", *words.split())
    assert (outcome.status, cause in outcome.err) == (2, True), outcome.err


@pytest.mark.slow
def test_the_state_space_model_gives_the_released_keys_and_prints_its_advice(run, command):
    plain, result = run("moratorium"), run("moratorium", "--state-space")
    assert plain.keys() <= result.keys() and plain["intervals"].keys() <= result["intervals"].keys()
    assert (result["caveat"], "good and bad years" in plain["caveat"]) == (None, True)
    assert min(result["sampler"]["effective_draws"].values()) >= 400
    printed = command("production", CASES / "moratorium.csv", "--state-space").out
    assert f"Catch at most {result['advice']['next_catch']:,g} in 2021" in printed
    assert result["advice"]["sentence"] in printed


# In the next three, the model's own figures are those of an independent sampler.
@pytest.mark.slow
def test_a_creep_that_is_told_is_taken_out_of_the_catch_rate(run):
    told = run("creep", "--state-space", "--creep", 0.02, "--trust-model")
    assert (told["biomass_ratio"], told["advice"]["catch"]) == pytest.approx((0.69, 1500), rel=0.05)
    untold = run("creep", "--state-space")
    assert untold["intervals"]["biomass_ratio"][0] < 0.69 < untold["biomass_ratio"] < 1


@pytest.mark.slow
def test_the_advice_starts_after_an_interim_year(run):
    result = run("interim_year", "--state-space", "--by", 2030, "--interim-catch", 2986, "--trust-model")
    advice = result["advice"]
    assert (advice["catch"], advice["next_year"]) == (pytest.approx(1060, rel=0.05), 2026)
    assert result["projection"]["catch"]["value"][0] == advice["rule"]["catch"]["value"][0] == 2986


@pytest.mark.slow
def test_a_survey_in_true_tonnes_sets_the_size(run):
    words = ["absolute_survey", "--state-space", "--resilience", "medium"]
    told, untold = run(*words, "--absolute", "acoustic biomass (t)"), run(*words)
    assert told["history"]["biomass"]["value"][-1] == pytest.approx(330_000, rel=0.05)
    assert told["parameters"]["q"] == pytest.approx(1)
    index, biomass = untold["series"][0]["fitted"][-2], untold["history"]["biomass"]["value"][-1]
    assert untold["parameters"]["q"] == pytest.approx(index / biomass, rel=0.03)


@pytest.mark.slow
def test_an_index_counts_once_and_by_any_of_its_names(run, command, tmp_path):
    text = (CASES / "creep.csv").read_text()
    (renamed := tmp_path / "renamed.csv").write_text(text.replace("cpue", "catch per unit effort"))
    (again := tmp_path / "again.csv").write_text(
        "\n".join(",".join(row.split(",")[::2]) for row in text.split())
    )
    for files in ([renamed], [CASES / "creep.csv", again]):
        result = json.loads(command("production", *files, "--state-space", "--json").out)
        assert result["advice"]["table"] == run("creep", "--state-space")["advice"]["table"]


def test_cecafs_ratios_are_those_of_msy_over_schaefers_factors(run):
    result = run("creep")
    assert result["biomass_ratio_01"] == pytest.approx(result["biomass_ratio"] / 1.1)
    assert result["mortality_ratio_01"] == pytest.approx(result["mortality_ratio"] / 0.9)
