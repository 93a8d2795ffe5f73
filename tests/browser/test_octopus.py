from playwright.sync_api import expect

LANDINGS = "année;mois;T3;T6;T8\n" + "".join(
    f"{2020 + step // 12};{step % 12 + 1};{5 + step % 7},5;{20 + step % 5};{9 + step % 4}\n"
    for step in range(36)
)


def test_the_slider_reruns_the_analysis_and_a_click_shows_a_cell(visit):
    screen = visit("/octopus")
    sentence, gains = screen.sentence, screen.traces("map")[0]["z"]
    screen.drag("m", 0.05)
    assert screen.sentence != sentence
    assert screen.traces("map")[0]["z"][2][6] > 2 * gains[2][6]

    cells = screen.plot("map").locator(".nsewdrag")
    box = cells.bounding_box()
    screen.page.mouse.move(box["x"] + box["width"] * 11.4 / 12, box["y"] + box["height"] * 3.5 / 5)
    screen.page.wait_for_timeout(200)
    screen.page.mouse.click(box["x"] + box["width"] * 11.5 / 12, box["y"] + box["height"] * 3.5 / 5)
    expect(screen.box("first_month")).to_have_value("December")
    landed = screen.settle().traces("yield")[1]["y"]
    assert [month for month in range(12) if landed[month] == 0] == [0, 1, 11]


def test_landings_load_in_french_on_a_phone(visit):
    screen = visit("/octopus", locale="fr-FR", width=390)
    screen.upload("catch", "débarquements.csv", LANDINGS.encode("cp1252"))
    expect(screen.page.locator(".lead h2")).to_contain_text("2020–2022")
    assert screen.page.evaluate("document.documentElement.scrollWidth") <= 390


def test_a_table_is_edited_refused_and_mended(visit):
    screen = visit("/octopus?view=sizes")

    def enter(field, row, column, text):
        screen.control(field).locator(f'[row-index="{row}"] [col-id="{column}"]').click()
        screen.control(field).locator(".ag-cell input").fill(text)
        screen.page.keyboard.press("Enter")
        screen.settle()

    sentence = screen.sentence
    enter("growth", 9, "mean_g", "10")
    expect(screen.alert).to_contain_text("row 10, column “Mean (g)”")
    assert screen.sentence == sentence
    enter("growth", 9, "mean_g", "6000")
    expect(screen.page.locator("#answer .sentence")).not_to_have_text(sentence)
    enter("categories", 0, "name", "<b>big</b>")
    expect(screen.plot("slicing")).to_contain_text("<b>big</b>")
