import csv
import io

import pytest
from playwright.sync_api import expect


def scenario_line(screen, key="trips"):
    return next(trace["y"] for trace in screen.traces(key) if trace["name"] == "Scenario")


def test_trips_catch_and_income_follow_the_devaluation_before_the_drag_ends(visit):
    screen = visit("/")
    screen.page.evaluate("scrollTo(0, 400)")
    before = {key: scenario_line(screen, key)[-1] for key in ("trips", "catch", "revenue")}
    screen.plot("trips").evaluate("(plot) => (plot.querySelector('svg').marked = true)")
    screen.drag("price", 0.95, release=False)
    for key, value in before.items():
        screen.page.wait_for_function(
            "([plot, old]) => plot.data.find((trace) => trace.name === 'Scenario').y.at(-1) > old",
            arg=[screen.plot(key).element_handle(), value],
        )
    screen.page.mouse.up()
    assert (
        screen.settle().plot("trips").evaluate("(plot) => plot.querySelector('svg').marked")
    )  # never blanked
    expect(screen.page).to_have_url(
        f"{screen.address}/scenarios?v=1&price={screen.box('price').input_value()}&stratum="
    )


def test_the_band_follows_a_drag(visit):
    screen = visit("/")
    top = screen.traces("revenue")[1]["y"][-1]
    screen.drag("price", 0.95, release=False)
    screen.page.wait_for_function(
        "([plot, old]) => plot.data.length === 4 && plot.data[1].y.at(-1) > old",
        arg=[screen.plot("revenue").element_handle(), top],
    )


def test_lines_that_are_moved_in_place_are_where_plotly_then_draws_them(visit):
    screen = visit("/")
    plot = screen.drag("price", 0.4, release=False).plot("revenue")
    moved, drawn = plot.evaluate(
        """async (plot) => {
            await new Promise((resume) => setTimeout(resume, 1500));
            const { sketch } = await import("/assets/js/sketch.js");
            const boxes = () => [...plot.querySelectorAll(".js-line, .js-fill")]
                .map((path) => path.getBBox()).flatMap(({ x, y, width, height }) => [x, y, width, height]);
            const chart = structuredClone(plot.drawn);
            for (const trace of chart.traces) trace.y = trace.y.map((value) => value / 2);
            const moved = sketch(plot, plot.drawn, chart) && boxes();
            const layout = { "yaxis.range": [...plot.layout.yaxis.range], "yaxis.autorange": false };
            await Plotly.update(plot, { y: chart.traces.map(({ y }) => y) }, layout);
            return [moved, boxes()];
        }"""
    )
    assert len(drawn) == 20 and moved == pytest.approx(drawn, abs=1)


def test_the_end_of_a_drag_brings_the_answer_of_every_plausible_model(visit, api):
    screen = visit("/").drag("industrial", 0.9)
    thumb = screen.control("industrial").get_by_role("slider").get_attribute("aria-valuenow")
    assert float(screen.box("industrial").input_value()) == float(thumb)
    assert screen.sentence == api.report("scenarios", industrial=float(thumb))["answer"]["sentence"]


def test_the_editor_of_each_rule_fits_a_phone(visit):
    screen = visit("/", phone=True, locale="fr-FR").press("Fermeture\u00a0: pirogues seules")
    for kind in ("Licences", "Plafond de captures", "Subvention ou taxe sur le carburant"):
        screen.choose("new_event", kind)
    before = screen.sentence
    assert screen.drag("events.0.compliance", 0.3).sentence != before
    assert screen.page.locator("#controls").evaluate(
        "(pane) => [...pane.querySelectorAll('.control, .button')]"
        ".every((part) => part.getBoundingClientRect().right <= innerWidth)"
    )


def test_a_zoom_survives_a_slider(visit):
    screen = visit("/")
    area = screen.plot("revenue").locator(".nsewdrag").bounding_box()
    screen.page.mouse.move(area["x"] + 40, area["y"] + 30)
    screen.page.mouse.down()
    screen.page.mouse.move(area["x"] + 150, area["y"] + 120, steps=4)
    screen.page.mouse.up()
    expect(screen.button("Reset zoom")).to_be_visible()
    ranges = "(plot) => [plot.layout.xaxis.range, plot.layout.yaxis.range]"
    zoomed = screen.plot("revenue").evaluate(ranges)
    assert screen.drag("price", 0.8).plot("revenue").evaluate(ranges) == zoomed
    assert screen.press("Reset zoom").plot("revenue").evaluate(ranges) != zoomed


def test_a_slow_answer_never_overwrites_a_newer_one(visit):
    screen = visit("/")
    held = []
    screen.page.route("**/api/report*", lambda route: route.continue_() if held else held.append(route))
    for price in ("0.6", "2.9"):
        screen.box("price").fill(price)
        screen.page.wait_for_timeout(900)
    held[0].continue_()
    assert screen.settle().sentence == visit("/?v=1&price=2.9&stratum=").sentence


def test_an_event_is_added_edited_and_removed(visit):
    screen = visit("/").press("No event")
    assert "the scenario is the baseline" in screen.sentence
    screen.choose("new_event", "Fuel price").type("events.0.factor", 2)
    all_year = scenario_line(screen)[-1]
    screen.press("Apply for part of each year").choose("events.0.season.1", "late Jun")
    assert scenario_line(screen)[-1] > all_year
    screen.type("events.0.end_year", 1980)
    expect(screen.alert).to_contain_text("before the event starts")
    screen.type("events.0.end_year", "")
    expect(screen.alert).to_be_empty()
    assert "the scenario is the baseline" in screen.press("Remove this event").sentence
    expect(screen.box("new_event")).to_have_value("Choose its kind…")


def test_bad_input_is_named_and_the_page_stays_usable(visit):
    screen = visit("/scenarios?v=1&price=abc&industrial=2&stratum=nowhere")
    expect(screen.alert).to_contain_text("“price”")
    expect(screen.alert).to_contain_text("“stratum”")
    expect(screen.box("industrial")).to_have_value("2")
    before = screen.sentence
    screen.type("price", 500)
    expect(screen.alert).to_contain_text("Price of exported fish: must be at most 100")
    screen.press("Undo")
    scenario = b'{"format": "kayar-scenario", "version": 1, "events": [{"kind": "cost", "year": "soon"}]}'
    screen.give(screen.button("Open a scenario"), "bad.json", scenario)
    expect(screen.alert).to_contain_text("events[0].year")
    assert screen.sentence == before
    assert screen.drag("price", 0.9).sentence != before


def test_a_chart_downloads_the_numbers_that_it_shows(visit):
    screen = visit("/")
    text = screen.export("csv", "trips").decode("utf-8-sig")
    rows = [row for row in csv.DictReader(io.StringIO(text)) if not row["Year"].startswith("#")]
    assert round(float(rows[-1]["Scenario – trips a year"])) == round(scenario_line(screen)[-1])
    assert "not a forecast" in text


def test_the_thumb_follows_the_mouse_stays_at_the_release_and_comes_back_on_undo(visit):
    screen = visit("/scenarios")
    control = screen.control("price")

    def places():
        thumb, bar = control.get_by_role("slider"), control.locator(".mantine-Slider-bar")
        return thumb.bounding_box()["x"], bar.bounding_box()["width"]

    before = places()
    screen.drag("price", 0.6, release=False)
    track = control.locator(".mantine-Slider-track").bounding_box()
    screen.page.mouse.move(track["x"] + 0.9 * track["width"], track["y"])
    held = places()
    assert held[0] == pytest.approx(track["x"] + 0.9 * track["width"], abs=20)
    screen.page.mouse.up()
    expect(control.get_by_role("slider")).to_have_attribute(
        "aria-valuenow", screen.settle().box("price").input_value()
    )
    assert places() == pytest.approx(held, abs=1)
    screen.page.click("#undo")
    expect(control.get_by_role("slider")).to_have_attribute("aria-valuenow", "1.5")
    assert places() == pytest.approx(before, abs=1)
