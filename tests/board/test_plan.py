"""The workshop plan names what is on the screen."""

import re

import pytest

from layouts.language import french
from tests.serving import ROOT


@pytest.mark.parametrize("page", ["workshop.md", "atelier.md"])
def test_every_word_in_italics_is_a_text_of_the_page(page):
    texts = french().values() if page == "atelier.md" else french().keys()
    known = {_plain(text) for text in texts if isinstance(text, str)}
    named = re.findall(r"(?<!\*)\*([^*]+)\*(?!\*)", (ROOT / "docs" / page).read_text(encoding="utf-8"))
    assert len(named) > 20
    assert {_plain(words) for words in named} - known == set()


def _plain(text):
    return " ".join(text.replace("’", "'").casefold().split())
