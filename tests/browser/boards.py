"""A board in the browser, in either language."""

from urllib.parse import urlsplit

from playwright.sync_api import expect


def open_board(presenter, label="Open a board"):
    """Returns the path that its QR code holds."""
    presenter.page.click("#share")
    presenter.page.locator("dialog").get_by_role("button", name=label).click()
    expect(presenter.page.locator("dialog.board img.code")).to_be_visible()
    link = urlsplit(presenter.page.locator(".board-link input").input_value())
    return f"{link.path}?{link.query}"


def offer(phone, name):
    phone.click(phone.page.locator("#send"))
    phone.page.fill("dialog input[name=name]", name)
    phone.page.keyboard.press("Enter")


def send(phone, name):
    offer(phone, name)
    expect(phone.page.locator("dialog")).to_have_count(0)
    expect(phone.page.locator("#board-strip")).to_contain_text(name)


def entry(screen, name):
    return screen.page.locator(".board-list li", has_text=name)


def named_point(screen, name):
    return screen.page.locator(".board-plot .textpoint", has_text=name)


def said(screen):
    return screen.page.locator(".board-said .sentence")


def vote(phone, name):
    choice = phone.page.locator(".ballot button", has_text=name)
    phone.click(choice)
    expect(choice).to_have_attribute("aria-pressed", "true")
