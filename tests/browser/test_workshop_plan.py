"""docs/atelier.md from start to end: a presenter on a projector, and three pairs on phones."""

import re

from playwright.sync_api import expect

from tests.browser.boards import entry, named_point, offer, open_board, said, send, vote

PAIRS = {"Les lignes de Kayar": 0.47, "L’industrie": 0.6, "L’État": 0.25}  # and where each drags the industry


def close(screen):
    screen.click(screen.page.get_by_label("Fermer", exact=True).last)
    return screen.settle()


def tool(screen, name):
    screen.click(screen.page.locator(f"#{name}"))
    return screen.settle()


def test_the_hour(visit, tmp_path):
    def keep(screen, step):
        screen.page.screenshot(path=tmp_path / f"{step}.png")

    room = visit("/policy", locale="fr-FR").press("Projeter")
    room.press("Cacher la réponse").type("closed_months", 2).choose("closed_for", "Pirogues")
    expect(room.page.locator("#answer .sentence")).to_be_hidden()
    assert "perd" in room.press("Montrer la réponse").sentence
    assert "peut monter ou baisser" in room.choose("closed_for", "Tous").sentence
    assert "gagne" in room.press("Réinitialiser").type("industrial", 70).view("payers").sentence

    room.press("Réinitialiser").view("search").type("floor", 45).type("keep_industrial", 60)
    link = open_board(room, "Ouvrir un tableau")
    room.press("Cacher les points")
    phones = {name: visit(link, locale="fr-FR", phone=True) for name in PAIRS}
    for name, phone in phones.items():
        keep(phone, "arrival")
        send(phone.drag("industrial", PAIRS[name]), name)
        expect(entry(room, name)).to_be_visible()
    lines, industry, state = phones.values()
    keep(lines, "sent")
    expect(said(room)).to_contain_text("3 options reçues")
    expect(room.page.locator(".board-plot .plot")).to_have_count(0)
    keep(room, "hidden")

    offer(state.type("compliance", 50), "L’État")
    expect(state.page.locator("dialog")).to_contain_text("Respect des règles")
    state.press("Prendre les réglages du tableau")

    room.press("Montrer les points")
    for name in PAIRS:
        expect(named_point(room, name)).to_be_visible()
    expect(entry(room, "L’État")).to_contain_text("industrie")
    entry(room, "L’État").get_by_role("button", name="Ouvrir").click()
    expect(room.settle().box("industrial")).to_have_value(state.box("industrial").input_value())
    keep(room.view("payers"), "opened")

    room.press("Tableau").press("Révéler la frontière")
    expect(said(room)).to_contain_text("à l’étoile", timeout=600_000)
    expect(said(room)).to_contain_text("Les lignes de Kayar")
    keep(room.settle(), "frontier")
    send(industry.type("industrial", 61), "L’industrie")
    expect(said(room)).to_contain_text("L’industrie")
    expect(room.page.locator(".board-list li")).to_have_count(3)

    for name in ("Les lignes de Kayar", "L’industrie"):
        room.page.locator(".board-list label", has=room.page.get_by_text(name, exact=True)).click()
    room.press("Mettre au vote")
    for phone, name in ((lines, "Les lignes"), (industry, "réduite de 39"), (state, "Les lignes")):
        vote(phone, name)
    keep(state, "ballot")
    room.press("Clore le vote")
    expect(said(room)).to_have_text(re.compile(r"La salle choisit .*Les lignes de Kayar.*2 voix sur 3"))
    keep(room, "vote")

    minutes = tool(room, "board-minutes").page.frame_locator("dialog iframe")
    expect(minutes.locator("td", has_text="L’État")).to_have_count(1)
    keep(room, "minutes")
    expect(lines.page.locator("dialog")).to_have_count(0)
    brief = tool(lines, "brief").page.frame_locator("dialog iframe")
    expect(brief.locator("h1")).to_contain_text("réduite")
    expect(lines.button("Imprimer ou enregistrer en PDF")).to_be_in_viewport()

    entry(close(room), "Les lignes de Kayar").get_by_role("button", name="Ouvrir").click()
    calm = room.settle().press("Quitter").sentence
    assert room.press("Reprendre les événements de Scénarios").sentence != calm
