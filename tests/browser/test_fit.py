from playwright.sync_api import expect

from tests.fitting.fisheries import small_survey, write_series


def cell(screen, field, row, column):
    return screen.control(field).locator(f'.ag-row[row-index="{row}"] [col-id="{column}"]')


def test_own_series_are_priced_fitted_and_handed_to_the_scenarios(visit):
    screen = visit("/fit")
    assert "43 synthetic series" in screen.sentence
    screen.upload("series", "bay.csv", write_series(small_survey()))
    assert screen.sentence.startswith("Not fitted yet")

    screen.view("model")
    expect(cell(screen, "model_rows", 0, "assumed")).to_contain_text("price")
    cell(screen, "model_rows", 0, "price").click()
    screen.page.keyboard.press("Control+a")
    screen.page.keyboard.type("750\n")
    expect(cell(screen, "model_rows", 0, "assumed")).not_to_contain_text("price")

    expect(screen.settle().box("prices.0")).to_have_value("750")
    for name in ("lines", "nets"):
        screen.control("fleets.0").get_by_label(name).check()
        screen.settle()

    screen.type("status_low.0", 20).type("status_high.0", 40)
    screen.view("series").button("Fit the model").click()
    expect(screen.page.locator("#answer")).to_contain_text("Bream is overfished", timeout=200_000)
    assert [trace["name"] for trace in screen.settle().traces("series")] == ["Your series", "Fitted"]
    screen.type("currency", "GNF").type("prices.1", 1100)
    assert "Given what you know" in screen.sentence
    saved = screen.download(screen.button("Save the model"))
    assert all(text in saved for text in (b'"price": 750.0', b'"price": 1100.0', b"GNF", b"lines + nets"))

    screen.button("Use in scenarios").click()
    expect(screen.page.locator("#panels")).to_contain_text("of 100 plausible models")
    expect(screen.box("stock")).to_have_value("Bream")  # overfished, though squid is the larger catch


def test_a_bar_opens_its_series_in_french_on_a_phone(visit):
    screen = visit("/fit?view=criterion", locale="fr-FR", width=390)
    worst = screen.traces("shares")[0]["y"][0]
    screen.plot("shares").locator(".point").first.click(force=True)
    expect(screen.page.locator('#panels [data-key="series"] h2')).to_contain_text(worst[:10])
    screen.settle().view("model")
    expect(cell(screen, "model_rows", 0, "label")).to_have_text("mérou blanc (thiof)")
    assert screen.page.evaluate("document.documentElement.scrollWidth") <= 390
