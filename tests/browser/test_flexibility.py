from playwright.sync_api import expect


def sole_net_peak(screen, side):
    return max(next(trace["y"] for trace in screen.traces(f"trips-{side}") if trace["name"] == "Sole net"))


def test_a_tick_brings_the_rush_on_soles_and_the_fleets_go_to_scenarios(visit):
    screen = visit("/flexibility")
    assert sole_net_peak(screen, "narrow") < 3000 < 19_000 < sole_net_peak(screen, "flexible")
    screen.control("liners_saint_louis").get_by_label("Sole net").check()
    expect(screen.page.locator("#answer .sentence")).to_contain_text("Your fleets")
    assert sole_net_peak(screen.settle(), "narrow") > 10_000
    assert visit(screen.page.url.removeprefix(screen.address)).sentence == screen.sentence
    screen.press("Use in scenarios")
    expect(screen.page.locator("#answer .sentence")).to_contain_text("With no event")
    assert "senegal-1991-narrow-edited" in screen.page.url


def test_the_starting_points_set_the_ticks_and_the_last_tick_is_missed(visit):
    screen = visit("/flexibility").press("Flexible")
    expect(screen.control("liners_saint_louis").get_by_label("Sole net")).to_be_checked()
    screen.press("Narrow")
    expect(screen.control("liners_saint_louis").get_by_label("Sole net")).not_to_be_checked()
    for tactic in ("Line, south coast", "Other work"):
        screen.control("liners_south").get_by_label(tactic).uncheck()
        screen.settle()
    expect(screen.alert).to_contain_text("tick at least one tactic")
    assert screen.sentence.startswith("Your fleets")


def test_the_two_stocks_follow_a_slider_in_french_on_a_phone(visit):
    screen = visit("/flexibility", locale="fr-FR", width=390).view("two-stocks")
    assert "64,83" in screen.sentence
    assert "97,08" in screen.type("units", 400).sentence
    assert "97,08" not in screen.drag("refuge_b", 0.9).sentence
