from playwright.sync_api import expect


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
    screen.button("Find the best policy").click()
    expect(screen.page.locator('[data-key="policies"]')).to_be_visible(timeout=240_000)
    assert screen.settle().sentence.startswith("Canoe income rises")
    assert trace(screen, "Your policy")["y"] == trace(screen, "Best")["y"]

    frontier, levers = trace(screen, "Frontier"), screen.box("licences").input_value()
    screen.plot("frontier").click(position=place_of(screen, frontier["x"][-1], frontier["y"][-1]))
    expect(screen.box("licences")).not_to_have_value(levers)
    assert trace(screen.settle(), "Your policy")["y"] == frontier["y"][-1:]


def test_the_levers_work_in_french_on_a_phone_against_the_scenarios_events(visit):
    screen = visit("/policy", locale="fr-FR", phone=True)
    assert screen.sentence.startswith("Sans mesure")
    calm = screen.drag("industrial", 0.3).sentence
    assert "Qui paie\u00a0: industrie" in calm
    screen.press("Reprendre les événements de Scénarios")
    expect(screen.page.locator("#answer .sentence")).not_to_have_text(calm)
    screen.choose("limit_stock", "Poulpe")
    expect(screen.control("limit")).to_contain_text("t par an")
