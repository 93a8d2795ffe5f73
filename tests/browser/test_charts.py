"""Charts on their own: as images, presented, and compared."""

import io
import struct
from xml.etree import ElementTree

import openpyxl
from playwright.sync_api import expect

from layouts import charts

# The browser's own figure for a chart that the test makes up.
_DRAW = """async ([layout, x, y, width]) => {
    const { figureOf } = await import("/assets/js/figures.js");
    const plot = document.body.appendChild(document.createElement("div"));
    await Plotly.newPlot(plot, figureOf({ width: "half", traces: [{ x, y }], layout }, width));
    const texts = (selector) => [...plot.querySelectorAll(selector)];
    const origin = plot.getBoundingClientRect().toJSON();
    return {
        origin,
        x: texts(".xtick").map((tick) => tick.textContent),
        y: texts(".ytick").map((tick) => tick.textContent),
        labels: texts(".shape-label-text").map((t) => [t.textContent, t.getBoundingClientRect().toJSON()]),
    };
}"""


def words_of(svg):
    texts = ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")
    return " ".join(" ".join(text.itertext()) for text in texts)


def save_two(screen):
    for name, price in (("low", 1.1), ("high", 2.5)):
        screen.type("price", price).page.click("#compare")
        screen.page.fill("dialog input[name=name]", name)
        screen.press("Save").page.keyboard.press("Escape")
    return screen


def test_an_image_holds_its_title_events_legend_units_and_origin(visit, api):
    screen = visit("/scenarios")
    lead, report = screen.page.locator(".lead"), api.report("scenarios")
    chart = next(panel for panel in report["panels"] if panel["kind"] == "chart")
    words = words_of(screen.export("svg"))
    wanted = [chart["title"], chart["layout"]["yaxis"]["title"]["text"], "Kayar · Scenarios"]
    wanted += [report["answer"]["subject"]]
    wanted += lead.locator(".legend button").all_inner_texts()
    wanted += [origin["text"] for origin in report["answer"]["origins"]]
    assert [text for text in wanted if text not in words] == []
    png = screen.export("png")
    width, height = struct.unpack(">II", png[16:24])
    assert (png[1:4], width) == (b"PNG", 1800) and height > 900
    expect(screen.alert).to_be_empty()


def test_axes_group_thousands_as_the_text_does_and_leave_years_alone(visit):
    page = visit("/scenarios").page
    drawn = page.evaluate(_DRAW, [charts.axes("Effort (trips)", "t"), [0, 10000], [0, 10000], 600])
    assert {"4,000", "10,000"} <= set(drawn["x"]) & set(drawn["y"])
    drawn = page.evaluate(_DRAW, [charts.axes("Season", "t"), [1990, 2010], [1900, 2100], 600])
    assert "2000" in drawn["x"] and "2,000" in drawn["y"]


def test_event_labels_stay_inside_the_chart_and_clear_of_each_other(visit):
    page = visit("/scenarios").page
    for years in [(1994, 1998, 2000), (1987, 2003), (1994, 1996, 1997, 1998, 2000, 2002, 2003)]:
        shapes = charts.event_lines((year, f"Event of {year}") for year in years)
        drawn = page.evaluate(_DRAW, [charts.by_year("t", shapes=shapes), [1986, 2003], [1, 2], 320])
        boxes, frame = [box for _, box in drawn["labels"]], drawn["origin"]
        assert all(str(year) in " ".join(text for text, _ in drawn["labels"]) for year in years)
        for index, box in enumerate(boxes):
            assert box["top"] >= frame["top"]
            assert frame["left"] <= box["left"] < box["right"] <= frame["left"] + 320
            for other in boxes[:index]:
                across = min(box["right"], other["right"]) - max(box["left"], other["left"])
                down = min(box["bottom"], other["bottom"]) - max(box["top"], other["top"])
                assert min(across, down) < 2


def test_one_badge_opens_every_origin(visit, api):
    page = visit("/scenarios").page
    expect(page.locator("#answer .badge")).to_have_count(1)
    page.click("#answer .badge")
    origins = api.report("scenarios")["answer"]["origins"]
    expect(page.locator("dialog .badge")).to_have_text([origin["label"] for origin in origins])


def test_a_presented_chart_fills_the_screen_and_the_answer_can_wait(visit):
    screen = visit("/scenarios").press("Present")
    page, drawing = screen.page, screen.page.locator(".spot .main-svg").first
    expect(page.locator("#panels .panel:visible")).to_have_count(1)
    page.wait_for_function("document.querySelector('.spot .plot').layout.width > 950")
    assert drawing.bounding_box()["height"] > 350
    first = page.locator(".spot").get_attribute("data-key")
    page.keyboard.press("PageDown")
    expect(page.locator(".spot")).not_to_have_attribute("data-key", first)
    expect(page.locator(".spot .tracebaseline")).to_be_attached()
    page.click(".spot .enlarge")
    page.click("#fold-pane")
    page.wait_for_function(
        "(({ width, height }) => width > 1300 && height > 600)(document.querySelector('.spot .plot').layout)"
    )
    page.click("#fold-pane")
    page.click(".spot .enlarge")

    before = screen.sentence
    screen.press("Hide the answer").drag("price", 0.9)
    expect(page.locator("#answer .sentence")).to_be_hidden()
    expect(page.locator("#answer .figures")).to_be_hidden()
    expect(page.locator(".spot .scatterlayer .trace").last).to_have_css("opacity", "0")
    expect(page.locator(".spot .tracebaseline")).to_have_css("opacity", "1")
    expect(page.locator("#answer h1")).to_be_in_viewport()
    assert screen.press("Show the answer").sentence not in ("", before)
    screen.press("Stop presenting")
    page.wait_for_function("document.querySelector('.lead .plot').layout.height < 400")


def test_compare_leads_with_pictures_downloads_and_stays_when_presenting(visit):
    screen = save_two(visit("/scenarios")).press("Present").press("Compare")
    first = screen.page.locator(".comparison > :first-child")
    expect(first.locator(".legend")).to_contain_text("high")
    expect(first.locator(".trace").first).to_be_attached()
    words = words_of(screen.export("svg", first.get_attribute("data-key")))
    assert "low" in words and "high" in words and "Assumed" in words
    workbook = openpyxl.load_workbook(io.BytesIO(screen.download(screen.button("All as xlsx"))))
    assert len(workbook.worksheets) == screen.page.locator(".comparison .panel").count()


def test_the_ticked_scenarios_go_into_the_report(visit):
    page = save_two(visit("/scenarios")).page
    report = page.frame_locator("dialog iframe")
    page.click("#report")
    compared = report.locator("h2:text('Options compared') + .panels")
    expect(compared.locator(".panel").first.locator("img")).to_be_visible()
    expect(compared.locator("th", has_text="high").first).to_be_visible()
    page.get_by_label("Close", exact=True).click()
    page.click("#compare")
    page.get_by_label("low", exact=True).uncheck()
    page.get_by_label("Close", exact=True).click()
    page.click("#report")
    expect(report.locator(".sentence")).to_be_visible()
    expect(compared).to_have_count(0)
