"""Common sense at the extremes, read from the words on the Scenarios tab, on every bundled model."""

import re

import pytest

from data.fleet.files import MODELS, load_model

NO_EVENT = {"price": 1, "capacity": 1, "industrial": 1}
WORDS = {
    "en": {"more": r"\d\S*( \w+ FCFA)? more", "less": r"\d\S*( \w+ FCFA)? less", "nil": "earn nothing"}
    | {"negative": "lose money", "unsure": "may earn more or less"}
    | {"rises": "rises", "falls": "falls", "all": "in all 100"},
    "fr": {"more": "de plus", "less": "de moins", "nil": "ne gagnent rien"}
    | {"negative": "perdent de l’argent", "unsure": "gagner ou perdre"}
    | {"rises": "monte", "falls": "baisse", "all": "chacun des 100"},
}
NUMBER = r"[+−]?\d[\d,.\u202f]*"

pytestmark = pytest.mark.parametrize("lang", WORDS)


class Page:
    """What a reader sees for all canoes under some events."""

    def __init__(self, api, name, lang, events, stratum=""):
        self.lang, self.words = lang, WORDS[lang]
        year = load_model(name).last_year + 2
        values = NO_EVENT | {
            "model": name,
            "stratum": stratum,
            "events": [e | {"year": year} for e in events],
        }
        overview, winners = (
            api.report("scenarios", "scrolled", lang, view=view, **values) for view in ("", "winners")
        )
        assert "problem" not in overview, overview
        self.answer = overview["answer"]
        self.sentence, self.figures = self.answer["sentence"], self.answer["figures"]
        self.income, _, self.biomass = (self.number(figure["value"]) for figure in self.figures[:3])
        self.panels = {panel["key"]: panel for panel in (*overview["panels"], *winners["panels"])}
        self.verdict = self.panels["sure"]["paragraphs"][0]
        self.catch, self.trips = self.last_change("catch"), self.last_change("trips")
        self.fleets = [row[0]["text"] for row in self.panels["revenues"]["rows"]]
        self.gaining = [row[0]["text"] for row in self.panels["totals"]["rows"] if row[3]["tone"] == "gain"]

    def last_change(self, key):
        *_, before, after = (trace["y"][-1] for trace in self.panels[key]["traces"])
        return 100 * (after / before - 1) if before else 0

    def number(self, text):
        digits = re.match(NUMBER, text)[0].replace("−", "-").replace("\u202f", "")
        return float(digits.replace(",", "." if self.lang == "fr" else ""))

    def column(self, key, index):
        """By row; None for a dash."""
        cells = [row[index]["text"] for row in self.panels[key]["rows"]]
        return [None if text == "–" else self.number(text) for text in cells]

    def says(self, *verbs):
        return any(re.search(self.words[verb], self.answer["headline"]) for verb in verbs)


@pytest.fixture(params=MODELS)
def model(request):
    return load_model(request.param)


@pytest.fixture
def read(api, model, lang):
    return lambda *events, **more: Page(api, model.id, lang, events, **more)


def fleets(model, industrial):
    return [fleet.id for fleet in model.strategies if fleet.industrial == industrial]


def ban_on_canoes(model):
    return {"kind": "closure", "tactics": [tactic.id for tactic in model.tactics if tactic.stratum]}


def test_a_ban_on_canoes_leaves_them_nothing(read, model, lang):
    page = read(ban_on_canoes(model))
    assert (page.income, page.catch, page.trips) == (-100, -100, -100)
    assert page.says("nil") and page.biomass > 0
    assert set(page.gaining) <= {page.fleets[-1]}
    assert page.words["rises"] not in page.verdict
    assert (page.words["all"] in page.verdict) == model.id.startswith("senegal-2001")
    assert sum(page.column("other-work", 2)) > sum(page.column("other-work", 1))


def test_a_ban_on_everyone_has_no_winner(read):
    page = read({"kind": "closure"})
    assert page.says("nil") and page.figures[-1]["tone"] == "loss" and not page.gaining
    assert set(page.column("totals", 2)) == {0}


def test_worthless_fish_pay_no_one(read):
    page = read({"kind": "price", "factor": 0})
    assert page.income <= -100 and page.says("negative", "nil") and not page.gaining
    assert page.words["rises"] not in page.verdict


def test_doubled_prices_pay(read):
    page = read({"kind": "price", "factor": 2})
    assert page.income > 0 and page.trips > 0 and page.says("more")
    assert page.words["falls"] not in page.verdict


def test_dearer_fuel_costs_canoes(read):
    page = read({"kind": "cost", "factor": 2})
    assert page.income < 0 and page.trips < 0 and page.says("less", "negative")
    assert page.words["rises"] not in page.verdict


def test_a_halved_industrial_fleet_loses_though_each_vessel_gains(read, model, lang):
    page = read({"kind": "fleet", "factor": 0.5, "strategies": fleets(model, industrial=True)})
    assert (page.figures[-1]["note"], page.figures[-1]["tone"]) == (page.fleets[-1], "loss")
    assert page.income > 0 and page.says("more")
    assert page.column("totals", 4)[-1] < 0 < page.column("revenues", 3)[-1]
    assert page.column("revenues", 5)[-1] == pytest.approx(page.column("revenues", 4)[-1] / 2, rel=0.01)


def test_three_times_the_canoes_each_earn_less(read, model):
    page = read({"kind": "fleet", "factor": 3, "strategies": fleets(model, industrial=False)})
    assert page.trips > 0 and page.biomass < 0 and page.income < 200
    assert all(
        after < before
        for before, after in zip(page.column("revenues", 1), page.column("revenues", 2), strict=True)
    )


def test_a_subsidy_names_who_pays(read, lang):
    subsidy, tax = (read({"kind": "subsidy", "rate": rate}) for rate in (0.3, -0.3))
    assert subsidy.figures[-1]["label"] == {"en": "The state pays", "fr": "L’État paie"}[lang]
    assert tax.figures[-1]["label"] == {"en": "The state collects", "fr": "L’État perçoit"}[lang]
    assert subsidy.says("more") == ({"en": "the state's", "fr": "l’État"}[lang] in subsidy.sentence)


@pytest.mark.slow
@pytest.mark.parametrize(
    "event",
    [
        {"kind": "price", "factor": 0},
        {"kind": "cost", "factor": 1.5},
        {"kind": "fleet", "factor": 3},
        {"kind": "closure", "season": [3, 6]},
    ],
    ids=lambda event: event["kind"],
)
def test_no_sentence_contradicts_itself_for_any_gear(read, model, event):
    for stratum in model.strata:
        page = read(event, stratum=stratum.id)
        assert not re.search(r"\b(nan|inf)\b|–", page.sentence) and len(page.sentence.split(" ")) <= 30
        if ends := [page.number(text) for text in re.findall(NUMBER, page.answer["doubt"])]:
            assert ends[0] <= ends[-1]
            assert not page.says("unsure") or ends[0] <= 0 <= ends[-1]
        before, after = (page.number(text) for text in re.findall(NUMBER, page.figures[0]["note"])[:2])
        assert (after - before) * page.income >= 0
        assert before > 0 or "%" not in page.figures[0]["value"] + page.sentence or not page.income
        assert after > 0 or page.figures[0]["tone"] != "gain"
        assert not page.says("more") or page.income > 0
        assert not page.says("less") or page.income < 0


def test_fleets_and_gears_sum_to_the_same_total(read):
    page = read(
        {"kind": "price", "factor": 1.5}, {"kind": "catchability", "factor": 2, "tactics": ["industrial"]}
    )
    for index in (1, 2, 3, 5):  # baseline, scenario, and the change in the last year and over the period
        *by_fleet, total, _ = page.column("totals", index)
        *by_gear, same = page.column("gears", index)
        assert total == same
        for parts in (by_fleet, by_gear):  # each is shown to three digits
            assert sum(parts) == pytest.approx(total, abs=0.005 * sum(map(abs, [*parts, total])))
    assert page.column("totals", 4)[-2] == pytest.approx(page.income, abs=0.55)


def test_a_closure_says_whether_industry_is_closed_too(api, model, lang):
    def answer(preset):
        changes = api.act("scenarios", "preset", preset, model=model.id)["changes"]
        return api.report("scenarios", "drag", lang, model=model.id, stratum="", **changes)["answer"]

    both, alone = answer("seasonal-closure"), answer("artisanal-closure")
    closes_industry = model.id.startswith("senegal-2001")  # in 1991's, it does not catch the protected soles
    assert ("industri" in " ".join(both["warnings"])) == closes_industry and not alone["warnings"]
    assert (both["figures"][0]["value"] != alone["figures"][0]["value"]) == closes_industry
