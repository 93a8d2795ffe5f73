import base64
import zlib
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from data.links import MAX_LINK_CHARACTERS, read_query, write_query
from engine.messages import InputError

plain = st.none() | st.booleans() | st.integers(-(10**9), 10**9) | st.floats(-1e9, 1e9) | st.text(max_size=20)
values = st.recursive(plain, lambda inner: st.lists(inner, max_size=4), max_leaves=8)


@given(st.dictionaries(st.from_regex(r"[a-u][a-z_]{1,8}", fullmatch=True), values, max_size=6))
def test_settings_survive_a_link(settings):
    assert read_query(write_query(settings)) == settings


def test_text_that_looks_like_a_number_stays_text():
    assert read_query(write_query({"stock": "1996", "year": 1996})) == {"stock": "1996", "year": 1996}


def test_long_settings_are_packed():
    settings = {"events": [{"kind": "cost", "year": 1990 + n, "factor": 1.5} for n in range(30)]}
    query = write_query(settings)
    assert len(query) < 400
    assert read_query(query) == settings


def test_settings_past_the_limit_give_no_link():
    assert write_query({"rows": [hash((n, 0.5)) for n in range(1000)]}) is None


@pytest.mark.parametrize(
    ("query", "named"),
    [
        ("v=2&price=2", "“v”"),
        ("v=1&z=eJxNjlsOgjAURPcy303T", "“z”"),
        ("z=" + base64.urlsafe_b64encode(zlib.compress(b'{"a":"' + b"0" * 10**6 + b'"}')).decode(), "“z”"),
        ("price=" + "1" * MAX_LINK_CHARACTERS, "limit"),
    ],
    ids=["newer", "cut", "unpacks too far", "long"],
)
def test_a_damaged_link_names_its_fault(query, named):
    with pytest.raises(InputError, match=named):
        read_query(query)


@given(st.text(alphabet='vz=&%1eJ[]{}"\\é-_', max_size=40))
def test_any_query_is_read_or_refused(query):
    with suppress(InputError):
        assert isinstance(read_query(query), dict)
