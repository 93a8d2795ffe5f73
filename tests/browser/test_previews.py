"""The preview of an upload, on each tab that takes a table."""

from playwright.sync_api import expect

from tests.tables.test_answers import VERSIONS
from tests.tables.test_cases import CASES
from tests.tables.test_stocks import INDEX_FILE
from tests.tables.test_surveys import landings


def load(screen, field, case):
    screen.upload(field, case.partition("/")[2], (CASES / case).read_bytes(), use=False)
    return screen.page.locator("dialog")


def use(screen):
    screen.click(screen.page.locator("dialog .button.main"))
    return screen.settle()


def test_picking_a_stock(visit):
    screen = visit("/production")
    dialog = load(screen, "table", "production/stocks.csv")
    expect(dialog.locator(".verdict")).to_contain_text("bream, grouper, sole")
    expect(dialog.locator(".button.main")).to_be_disabled()
    dialog.locator(".asked select").select_option(label="grouper")
    expect(dialog.locator(".account")).to_contain_text("30 of 90")
    use(screen)
    screen.page.wait_for_url(lambda address: "grouper" in address or "z=" in address)
    screen.click(screen.control("table").locator('[data-step="review"]'))
    expect(dialog.locator('[name="pick-Stock"]')).to_have_value("grouper")


def test_joining_a_monthly_index_in_french_on_a_phone(visit):
    screen = visit("/sardinella", phone=True, locale="fr-FR")
    dialog = load(screen, "file", "wind/monthly_index.catch.csv")
    screen.give(
        dialog.locator('[name="join"]'), "indice.data", (CASES / "wind/monthly_index.data").read_bytes()
    )
    dialog.locator('[name="2:last-month"]').select_option(label="mars")
    expect(dialog.locator(".notices").last).to_contain_text("mois 1, 2, 3")
    assert dialog.locator(".dialog-body").evaluate("body => body.scrollWidth <= body.clientWidth")
    use(screen)
    expect(screen.control("file")).to_contain_text("indice.data")


def test_raising_a_landing_survey(visit):
    screen = visit("/fit")
    frame = landings(0)
    screen.upload("series", "trips.csv", frame.to_csv(index=False).encode(), use=False)
    dialog = screen.page.locator("dialog")
    expect(dialog.locator(".doubt")).to_contain_text("trips sampled, not the fleet's")
    dialog.locator('[name="raise"]').fill("20")
    dialog.locator('[name="raise"]').press("Tab")
    expect(dialog.locator(".notices")).to_contain_text("multiplied by 20")
    expect(dialog.locator(".doubt")).to_have_count(0)


def test_keeping_ports_apart_and_changing_a_unit(visit):
    screen = visit("/fit")
    dialog = load(screen, "series", "fit/ports.csv")
    dialog.locator('[name="pick-port"]').select_option(label="All, kept apart")
    expect(dialog.locator(".notices")).to_contain_text("Strata: 4")
    dialog.locator("summary").click()
    dialog.locator('[name="unit-catch"]').select_option(label="Pounds")
    expect(dialog.locator(".account")).to_contain_text("lb, converted to kg")
    use(screen)
    expect(screen.control("series")).to_contain_text("ports.csv")


def test_ages_in_rows(visit):
    screen = visit("/octopus")
    dialog = load(screen, "catch", "vpa/years_across.csv")
    expect(dialog.locator(".notices")).to_contain_text("The years run across the top")
    use(screen)
    expect(screen.control("catch")).to_contain_text("years_across.csv")


def test_answering_at_once_then_opening_the_recipe(visit):
    screen = visit("/production")
    dialog = screen.page.locator("dialog")

    def load_both():
        screen.upload("table", "catch.csv", VERSIONS.encode(), use=False)
        screen.give(dialog.locator('[name="join"]'), "cpue.csv", INDEX_FILE.encode())
        expect(dialog.locator(".questions li")).to_have_count(3)

    load_both()
    dialog.get_by_role("button", name="GAM", exact=True).click()
    expect(dialog.locator(".questions li")).to_have_count(2)
    dialog.locator(".asked select").select_option(label="grouper")
    expect(dialog.locator(".totals figcaption")).to_have_text(["Catchup to 700", "LLup to 9.5"])
    expect(dialog.locator(".button.main")).to_be_disabled()
    screen.confirm_guesses()
    recipe = screen.download(dialog.locator('[name="save-recipe"]'))
    dialog.locator('[name="cancel"]').click()

    load_both()
    screen.give(dialog.locator('[name="open-recipe"]'), "catch.recipe.json", recipe)
    expect(dialog.locator(".verdict")).to_contain_text("This table can be used.")
    expect(dialog.locator('[name="pick-stock"]')).to_have_value("grouper")
    use(screen)
    expect(screen.control("table")).to_contain_text("cpue.csv")
