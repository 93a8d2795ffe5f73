from collections import defaultdict

import pytest

from engine.messages import Message
from layouts.language import FRENCH_CATALOGUES, french, number, percent, plural, say, speaking
from scripts import messages


@pytest.fixture(scope="module")
def texts():
    return messages.used()


def test_every_text_has_its_french(texts):
    assert len(texts) > 500
    assert list(messages.missing(texts)) == []


def test_an_untranslated_text_is_noticed():
    assert messages.missing({"Nobody translated this": {messages.ROOT / "app.py"}})


def test_the_catalogues_hold_nothing_unused(texts):
    assert french().keys() - texts.keys() == set()


def test_translations_keep_their_placeholders():
    for english, translated in french().items():
        many = (english, translated) if isinstance(english, str) else (english[1], translated[1])
        assert messages.placeholders(many[0]) == messages.placeholders(many[1]), english


def test_a_text_has_one_translation():
    found = defaultdict(set)
    for path in FRENCH_CATALOGUES.glob("*.po"):
        for english, translated in french(path.stem).items():
            found[english].add(translated)
    assert {english: forms for english, forms in found.items() if len(forms) > 1} == {}


@pytest.mark.parametrize(
    ("value", "english", "in_french"),
    [
        (1234567.0, "1,230,000", "1\u202f230\u202f000"),
        (-0.012345, "−0.0123", "−0,0123"),
        (100.0, "100", "100"),
        (999.96, "1,000", "1\u202f000"),
        (0.0, "0", "0"),
        (float("nan"), "–", "–"),
    ],
)
def test_numbers(value, english, in_french):
    assert number(value) == english
    with speaking("fr"):
        assert number(value) == in_french


def test_a_change_that_rounds_to_nothing_has_no_sign():
    assert [percent(share, signed=True) for share in (-0.001, 0.042, -0.5)] == ["0%", "+4%", "−50%"]


def test_a_message_localises_its_floats_and_leaves_years_and_names_alone():
    message = Message("{year} {size:,.1f} {name}", year=1994, size=1234.5, name="{year} 1.5")
    with speaking("fr"):
        assert say(message) == "1994 1\u202f234,5 {year} 1.5"


def test_zero_is_singular_in_french_only():
    assert plural("{count} x", "{count} xs", 0) == "0 xs"
    with speaking("fr"):
        assert plural("{count} x", "{count} xs", 0) == "0 x"
