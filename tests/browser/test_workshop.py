"""What every tab shares: the address, history, named scenarios, workspace, brief and tour."""

import json

from playwright.sync_api import expect

from data.fleet.files import dump_model, load_model
from tests.serving import free_port, serving

ODD_NAME = "<b>=1+1</b><img src=x onerror=alert(1)>"


def odd_model():
    model = json.loads(dump_model(load_model()))
    model["stocks"][0]["label"] = {"en": ODD_NAME}
    return json.dumps(model).encode()


def save_as(screen, name):
    screen.page.click("#compare")
    screen.page.fill("dialog input[name=name]", name)
    screen.press("Save")


def test_the_language_follows_the_browser_until_the_user_switches(visit):
    screen = visit("/", locale="fr-SN")
    assert "Les pirogues" in screen.sentence
    screen.type("price", "2,5").press("English")
    screen.page.reload()
    assert "Canoes earn" in screen.settle().sentence
    expect(screen.box("price")).to_have_value("2.5")


def test_a_pasted_number_keeps_its_decimals_in_either_language(visit):
    screen = visit("/", locale="fr-FR")
    assert "price=2.5" in screen.type("price", "2.5").page.url
    assert "price=1.25" in screen.press("English").type("price", "1,25").page.url


def test_switching_tab_or_reloading_loses_nothing(visit):
    screen = visit("/scenarios").drag("price", 0.9).view("winners")
    before = screen.sentence
    screen.page.click("#tab-octopus")
    assert screen.settle().sentence != before
    screen.page.reload()
    screen.settle().page.click("#tab-scenarios")
    assert screen.settle().sentence == before
    expect(screen.page.locator("#view-winners")).to_have_attribute("aria-pressed", "true")
    screen.page.go_back()
    expect(screen.page.locator("#tab-octopus")).to_have_attribute("aria-current", "page")


def test_a_value_typed_just_before_leaving_is_kept(visit):
    screen = visit("/scenarios")
    screen.box("price").fill("2.4")
    screen.page.click("#tab-octopus")
    screen.page.wait_for_timeout(1000)
    expect(screen.settle().alert).to_be_empty()
    screen.page.click("#tab-scenarios")
    expect(screen.settle().box("price")).to_have_value("2.4")
    expect(screen.type("price", "").box("price")).to_have_value("2.4")


def test_a_drag_is_one_step_to_undo_and_redo(visit):
    screen = visit("/scenarios")
    first = screen.sentence
    moved = screen.drag("price", 0.9).sentence
    assert screen.press("Undo").sentence == first != moved
    expect(screen.box("price")).to_have_value("1.5")
    screen.page.keyboard.press("Control+y")
    assert screen.settle().sentence == moved
    assert screen.press("Reset").sentence == first
    assert screen.press("Undo").sentence == moved


def test_a_link_opens_the_same_in_another_browser(visit):
    screen = visit("/scenarios").press("Fuel price").type("events.0.factor", 2)
    screen.page.click("#share")
    expect(screen.page.get_by_alt_text("QR code of the link")).to_be_visible()
    link = screen.page.get_by_label("Link", exact=True).input_value()
    assert link == screen.page.url
    other = visit(link.removeprefix(screen.address))
    assert other.sentence == screen.sentence
    expect(other.box("events.0.factor")).to_have_value("2")


def test_four_named_scenarios_compare_and_outlive_the_page(visit):
    screen = visit("/scenarios")
    for name, price in zip([ODD_NAME, "b", "c", "d", "e"], [1.1, 1.2, 1.3, 1.4, 2], strict=True):
        save_as(screen.type("price", price), name)
        screen.page.keyboard.press("Escape")
    screen.open("/scenarios?v=1").page.click("#compare")
    expect(screen.page.locator(".comparison table").first.locator("th")).to_have_text(["Result", *"bcde"])
    expect(screen.page.locator(".comparison table").nth(1).locator("td")).to_have_text(
        ["Price of exported fish", "×1.2", "×1.3", "×1.4", "×2"]
    )
    expect(screen.page.get_by_label(ODD_NAME)).to_be_disabled()
    screen.press("Open")
    expect(screen.box("price")).to_have_value("1.1")


def test_a_workspace_carries_its_files_to_another_server(visit, tmp_path):
    screen = visit("/scenarios")
    screen.give(screen.button("Open a model"), "mine.json", odd_model()).type("price", 2)
    save_as(screen, "kept")
    screen.page.keyboard.press("Escape")
    screen.page.click("#share")
    expect(screen.page.locator("dialog")).to_contain_text("mine.json")
    workspace = screen.download(screen.button("Save the workspace"))
    with serving(tmp_path) as elsewhere:
        other = visit(screen.page.url.removeprefix(screen.address), at=elsewhere)
        expect(other.alert).to_contain_text("“mine.json”, which is not on this server")
        expect(other.page.locator("#answer .sentence")).to_be_hidden()
        other.page.click("#share")
        expect(other.page.locator("dialog")).to_be_visible()
        other.give(other.button("Open a workspace"), "workspace.json", workspace)
        expect(other.page.locator("#answer")).to_contain_text(ODD_NAME)
        other.page.click("#compare")
        expect(other.page.get_by_label("kept")).to_be_checked()


def test_users_names_stay_text_in_charts_and_briefs(visit):
    screen = visit("/scenarios")
    screen.give(screen.button("Open a model"), "mine.json", odd_model()).view("stocks")
    ticks = screen.plot("status").locator(".ytick").all_text_contents()
    assert "<b>=1+1</b>" in "".join(ticks)
    screen.page.click("#brief")
    brief = screen.page.frame_locator("dialog iframe")
    expect(brief.locator(".figures")).to_contain_text(ODD_NAME)
    assert brief.locator("img[src=x]").count() == screen.page.locator("img[src=x]").count() == 0


def test_the_tour_and_the_presentation_mode(visit):
    screen = visit("/scenarios")
    screen.press("Tour")
    for _ in range(6):
        expect(screen.page.locator(".toured")).to_have_count(1)
        screen.page.keyboard.press("Enter")
    expect(screen.page.locator("#tour")).to_have_count(0)
    size = "parseFloat(getComputedStyle(document.querySelector('.sentence')).fontSize)"
    usual = screen.page.evaluate(size)
    assert screen.press("Present").page.evaluate(size) > 1.2 * usual
    assert screen.press("Stop presenting").page.evaluate(size) == usual


def test_work_survives_a_stopped_server(visit, tmp_path):
    port = free_port()
    with serving(tmp_path, port=port) as address:
        screen = visit("/scenarios", at=address)
        before = screen.sentence
    screen.type("price", 2.2)
    expect(screen.alert).to_contain_text("The server does not answer")
    assert screen.sentence == before
    with serving(tmp_path, port=port):
        expect(screen.alert).to_be_empty()
        assert screen.settle().sentence != before
        assert "price=2.2" in screen.page.url


def test_a_job_is_followed_through_refusals_until_an_answer_ends_it(visit):
    screen = visit("/scenarios")
    away = {"problem": "The server cannot reach its Redis store."}
    answers = [away, away, {"changes": {}, "pending": True}, {"changes": {"price": 2}, "pending": False}]
    screen.page.route("**/api/action*", lambda route: route.fulfill(json=answers.pop(0)))
    screen.page.evaluate("import('/assets/js/actions.js').then(({ followJob }) => followJob('scenarios'))")
    assert answers == []
    expect(screen.settle().box("price")).to_have_value("2")
    expect(screen.alert).to_be_empty()
