"""docs/atelier.md from start to end: a presenter on a projector, and a participant on a phone."""

from urllib.parse import urlsplit

from playwright.sync_api import expect


def close(screen):
    screen.click(screen.page.get_by_label("Fermer", exact=True))
    return screen.settle()


def tool(screen, name):
    screen.click(screen.page.locator(f"#{name}"))
    return screen.settle()


def search(screen):
    screen.button("Rechercher").click()
    expect(screen.button("Arrêter")).to_be_visible()
    expect(screen.button("Rechercher")).to_be_visible(timeout=600_000)
    return screen.settle()


def test_the_hour(visit, tmp_path):
    def keep(screen, step):
        screen.page.screenshot(path=tmp_path / f"{step}.png")

    room = tool(visit("/policy", locale="fr-FR").press("Projeter"), "share")
    expect(room.page.locator("dialog img.code")).to_be_visible()
    link = urlsplit(room.page.get_by_label("Lien", exact=True).input_value())
    close(room)
    phone = tool(visit(f"{link.path}?{link.query}", locale="fr-FR", phone=True), "start-tour")
    keep(phone, "tour")
    for _ in range(10):
        if phone.page.locator("#tour").count():
            phone.click(phone.page.locator("#tour .button.main"))
    expect(phone.page.locator("#tour")).to_have_count(0)

    room.press("Cacher la réponse").type("closed_months", 2).choose("closed_for", "Pirogues")
    expect(room.page.locator("#answer .sentence")).to_be_hidden()
    keep(room, "guess")
    assert "de moins" in room.press("Montrer la réponse").sentence
    assert "de plus" in room.choose("closed_for", "Tous").sentence
    obeyed = room.type("industrial", 70).view("payers").sentence
    assert room.type("compliance", 50).sentence != obeyed
    keep(room, "who-pays")

    for name, share in (("Douce", 0.5), ("Forte", 0.3)):
        phone.drag("industrial", share)
        keep(phone, "lever")
        tool(phone, "compare").page.fill("dialog input[name=name]", name)
        phone.press("Enregistrer")
        expect(phone.page.locator(".comparison .legend").first).to_contain_text(name)
        keep(phone, "compare")
        close(phone)

    room.press("Réinitialiser").view("search").type("floor", 50).type("max_loss", 10)
    assert "de plus" in search(room.type("keep_industrial", 60)).sentence
    keep(room, "frontier")
    assert search(room.type("keep_industrial", 100)).sentence.startswith("Aucune politique")
    expect(room.page.locator("#results")).to_contain_text("bloque")
    keep(room, "strict")
    calm = room.press("Quitter").type("industrial", 70).sentence
    assert room.press("Reprendre les événements de Scénarios").sentence != calm
    keep(room, "background")

    brief = tool(phone, "report").page.frame_locator("dialog iframe")
    expect(brief.locator(".sentence")).to_have_text(phone.sentence)
    expect(brief.locator("th", has_text="Douce").first).to_be_attached()
    expect(phone.button("Imprimer ou enregistrer en PDF")).to_be_in_viewport()
    keep(phone, "brief")
