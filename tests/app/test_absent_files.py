"""Settings whose file the server has lost give no answer, and come back whole with the file."""

import json

import pytest

from tests.serving import ROOT

FOLDER = ROOT / "tests" / "release" / "9ec730c"
SAVED = json.loads((FOLDER / "workspace.json").read_bytes())["tabs"]
TABLES = {
    "production": ("table", "stock.csv"),
    "fit": ("series", "survey.csv"),
    "octopus": ("catch", "ages.csv"),
    "sardinella": ("file", "wind.csv"),
}


@pytest.fixture
def lose(api, tmp_path, monkeypatch):
    """Open the released workspace on an empty server, and give a way to delete one of its files."""
    monkeypatch.setenv("KAYAR_HOME", str(tmp_path))
    api.send("workspace/open", (FOLDER / "workspace.json").read_bytes())
    return lambda file: (tmp_path / "uploads" / f"{file['id']}.kayar").unlink()


@pytest.mark.parametrize("tab", TABLES)
def test_a_lost_table_gives_no_answer_and_loading_it_again_restores_everything(api, lose, tab):
    (field, name), values = TABLES[tab], SAVED[tab]
    before = api.report(tab, **values)
    whole = api.post("open", tab=tab, query=before["query"])["values"]
    lose(values[field])
    for asked in ({"query": before["query"]}, {"values": whole}):  # the link, and then a reload
        opened = api.post("open", tab=tab, **asked)
        assert opened["values"] == whole and name in opened["problems"][0]
    refusal = api.report(tab, **whole)
    assert "answer" not in refusal and refusal["absent"] == [{"id": values[field]["id"], "name": name}]
    assert api.post("open", tab=tab, values=whole, without_absent=True)["values"][field] is None
    assert api.upload(tab, field, (FOLDER / name).read_bytes(), "renamed.csv", whole)["changes"] == {}
    assert api.report(tab, **whole)["answer"] == before["answer"]


@pytest.mark.parametrize("tab", ["scenarios", "policy"])
@pytest.mark.parametrize("field", ["model", "members"])
def test_a_lost_model_is_not_replaced_by_the_bundled_one(api, lose, tab, field):
    values = {name: SAVED["scenarios"][name] for name in ("model", "members")}
    lose(values[field])
    opened = api.post("open", tab=tab, values=values)
    assert opened["values"][field] == values[field]
    assert api.report(tab, **opened["values"]).keys() == {"problem", "absent"}


def test_a_policy_opens_without_the_search_that_it_came_from(api):
    opened = api.post("open", tab="policy", values={"found": {"id": "0" * 32, "name": "search.json"}})
    assert opened["values"]["found"] is None and "answer" in api.report("policy", **opened["values"])
