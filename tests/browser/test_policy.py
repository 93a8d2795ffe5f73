import pytest
from playwright.sync_api import expect

from tests.browser.first_screen import first_screen


def trace(screen, name):
    return next(trace for trace in screen.traces("frontier") if trace["name"] == name)


def place_of(screen, x, y):
    """Where a point of the frontier chart is, in pixels from the plot's corner."""
    return screen.plot("frontier").evaluate(
        """(plot, [x, y]) => {
            const { xaxis, yaxis } = plot._fullLayout;
            return { x: xaxis._offset + xaxis.l2p(x), y: yaxis._offset + yaxis.l2p(y) };
        }""",
        [x, y],
    )


def test_a_search_marks_the_best_and_a_point_sets_the_levers(visit):
    screen = visit("/policy?v=1&years=5&floor=40")
    for lever in ("Closed season", "Fuel subsidy or tax", "Catch limit"):
        screen.control("allowed").get_by_label(lever).uncheck()
        screen.settle()
    screen.button("Search").click()
    expect(screen.page.locator('[data-key="policies"]')).to_be_visible(timeout=240_000)
    assert "canoe income rises" in screen.settle().sentence
    assert trace(screen, "Your policy")["y"] == trace(screen, "Best")["y"]

    frontier, levers = trace(screen, "Frontier"), screen.box("licences").input_value()
    screen.plot("frontier").click(position=place_of(screen, frontier["x"][-1], frontier["y"][-1]))
    expect(screen.box("licences")).not_to_have_value(levers)
    assert trace(screen.settle(), "Your policy")["y"] == frontier["y"][-1:]


def test_the_levers_work_in_french_on_a_phone_against_the_scenarios_events(visit):
    screen = visit("/policy", locale="fr-FR", phone=True)
    assert screen.sentence.startswith("Ici, le revenu")
    calm = screen.drag("industrial", 0.3).sentence
    assert "l’industrie paie" in calm
    screen.press("Reprendre les événements de Scénarios")
    expect(screen.page.locator("#answer .sentence")).not_to_have_text(calm)
    screen.choose("limit_stock", "Poulpe")
    expect(screen.control("limit")).to_contain_text("t par an")


def test_the_responses_and_a_second_limit_reach_the_answer(visit):
    screen = visit("/policy").type("industrial", 50)
    said = [screen.sentence, screen.type("price_flexibility", 0).sentence]
    screen.press("Show and edit these shares")
    said.append(screen.type("reach.0.1", 1).sentence)
    said.append(screen.choose("new_limit", "Octopus").type("more_limits.0.amount", 1000).sentence)
    assert len(set(said)) == 4
    screen.box("responding").click()
    expect(screen.settle().page.locator("#answer")).to_contain_text("leave out made-up days")


@pytest.mark.parametrize("locale", ["en-GB", "fr-FR"])
def test_the_first_screen_keeps_to_the_floors_when_a_lever_has_moved(visit, locale):
    screen = visit("/policy", locale=locale)
    assert first_screen(screen).shortfalls() == []
    assert first_screen(screen.type("industrial", 70)).shortfalls() == []
