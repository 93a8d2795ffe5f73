"""What users saved keeps opening. Never edit a sample: add one for a new version, with its migration."""

import json
from urllib.parse import quote

import pytest

from tests.serving import ROOT

SAMPLES = ROOT / "tests" / "samples"
LINKS = [
    link
    for name in ("links-v1.json", "policy-links-v1.json")
    for link in json.loads((SAMPLES / name).read_text(encoding="utf-8"))
]


def assert_opens_whole(api, tab, saved, **asked):
    opened = api.post("open", tab=tab, **asked)
    assert opened["problems"] == []
    assert {field: opened["values"][field] for field in saved} == saved
    assert api.report(tab, **opened["values"])["answer"]["sentence"]


@pytest.mark.parametrize("link", LINKS, ids=lambda link: link["tab"])
def test_a_version_1_link_means_what_it_meant(api, link):
    """`values` lists the defaults too, since a link leaves them out."""
    assert_opens_whole(api, link["tab"], link["values"], query=link["query"])


def test_a_version_1_workspace_opens_whole(api):
    content = (SAMPLES / "workspace-v1.json").read_bytes()
    saved, workspace = json.loads(content), api.send("workspace/open", content)
    assert workspace["named"] == saved["named"]
    assert len(saved["tabs"]) == 6
    for tab, values in saved["tabs"].items():
        assert_opens_whole(api, tab, values, values=workspace["tabs"][tab])


def test_a_version_1_policy_search_opens_with_its_policies(api):
    content = (SAMPLES / "policy-search-v1.json").read_bytes()
    found = api.send("file", content, "search.json")["file"]
    query = f"v=1&years=5&floor=30&allowed={quote(json.dumps(['closure', 'industrial']))}"
    values = api.post("open", tab="policy", query=f"{query}&found={quote(json.dumps(found))}")["values"]
    saved = json.loads(content)["findings"]
    offered = [
        values | api.act("policy", "use_found", place, **values)["changes"]
        for place in range(len(saved["frontier"]) + len(saved["simpler"]) + 1)
    ]
    assert len(saved["frontier"]) > 1
    for measures in (saved["best"], *saved["frontier"]):
        assert any(measures.items() <= state.items() for state in offered), measures
