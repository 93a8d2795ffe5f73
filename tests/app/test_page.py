import gzip
import re

from data.fleet.files import dump_model, load_model
from tests.serving import downloaded


def test_the_scripts_are_local_and_come_compressed(api):
    sources = re.findall(r'<script[^>]* src="([^"]+)"', api.client.get("/").text)
    plain = packed = 0
    for source in sources:
        assert source.startswith("/")
        whole = api.client.get(source).data
        sent = api.client.get(source, headers={"Accept-Encoding": "gzip"})
        assert (gzip.decompress(sent.data) if sent.content_encoding else sent.data) == whole
        plain, packed = plain + len(whole), packed + len(sent.data)
    assert packed < plain / 3


def test_reset_keeps_the_users_model_and_clears_an_invalid_value(api):
    model = api.send("file", dump_model(load_model()), "mine.json")["file"]
    values = api.post("reset", tab="scenarios", values={"model": model, "price": 500, "view": "stocks"})[
        "values"
    ]
    assert (values["model"], values["price"], values["view"]) == (model, 1.5, "stocks")


def test_reset_keeps_an_upload(api):
    loaded = api.upload("sardinella", "file", downloaded(api.act("sardinella", "example")))["changes"]
    values = api.post("reset", tab="sardinella", values=loaded | {"wind": 5.9})["values"]
    assert (values["file"], values["wind"]) == (loaded["file"], None)
