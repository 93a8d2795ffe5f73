from dataclasses import replace

from playwright.sync_api import expect

from data.production.examples import synthetic_example
from data.production.series import production_sheet
from data.spreadsheets import write_csv
from tests.browser.first_screen import first_screen

SHEET = production_sheet(synthetic_example().series)


def test_the_lesson_follows_the_slider_and_the_form(visit):
    screen = visit("/production")
    screen.choose("example", "The paper's lesson")
    assert "wrong model: 10% of this stock" in screen.sentence
    assert first_screen(screen).shortfalls() == []
    before = screen.traces("equilibrium")[1]["y"][-1]
    screen.drag("true_alpha", 0.75)
    assert screen.traces("equilibrium")[1]["y"][-1] > 1.5 * before
    screen.choose("form", "Inaccessible biomass")
    expect(screen.page.locator("#answer .warnings")).to_contain_text("seldom be estimated")
    expect(screen.plot("profile-alpha")).to_be_visible()


def test_a_rule_follows_its_slider_and_is_tuned(visit):
    screen = visit("/production")
    assert "Catch at most" in screen.sentence
    screen.view("rules").choose("rule", "Index rule")
    before = screen.traces("trade-off")[-1]["x"][0]
    screen.drag("rate", 0.95)
    assert screen.traces("trade-off")[-1]["x"][0] > 2 * before
    screen.page.get_by_role("button", name="Tune to my goals").click()
    expect(screen.page.locator("#answer")).to_contain_text("It meets your goals.")


def test_a_users_series_is_assessed_and_a_bad_one_loses_nothing(visit):
    screen = visit("/production")
    named = replace(SHEET, header=["year", "catch (t)", "effort", "<b>cpue</b>", "survey"])
    screen.upload("table", "stock.csv", write_csv(named))
    advice = screen.sentence
    assert "t in 2025" in advice
    screen.view("status")
    expect(screen.page.locator('[data-key="indices"] .legend')).to_contain_text("<b>cpue</b>")
    screen.upload("table", "short.csv", write_csv(replace(SHEET, rows=SHEET.rows[:4])), use=False)
    expect(screen.page.locator("dialog .verdict")).to_contain_text("Too few points")
    screen.page.keyboard.press("Escape")
    screen.view("projection").drag("catch", 0.05)
    assert screen.traces("chances")[-1]["y"][-1] > 90
    screen.view("forms")
    expect(screen.page.locator('[data-key="forms"] th')).to_have_count(5)
    assert screen.sentence == advice


def test_it_reads_in_french_on_a_phone(visit):
    screen = visit("/production", locale="fr-FR", width=390)
    assert "Pêchez au plus" in screen.sentence
    for view in ("rules", "status", "forms", "projection", "checklist"):
        screen.view(view)
        assert screen.page.evaluate("document.documentElement.scrollWidth") <= 390
