"""A printed command runs on the files that its tab saves."""

import json
import shlex


def save(screen, label, folder):
    with screen.page.expect_download() as download:
        screen.button(label).click()
    download.value.save_as(folder / download.value.suggested_filename)


def test_policys_command_runs_on_a_model_that_fit_handed_over(visit, command, tmp_path, monkeypatch):
    screen = visit("/fit").press("Try policies")
    screen.page.wait_for_url("**/policy*")
    sentence = screen.settle().type("licences", 70).sentence
    for label in ("Save the model", "Save its plausible models"):
        save(screen, label, tmp_path)
    line = screen.view("command").page.locator('[data-key="command"] pre').inner_text()

    monkeypatch.chdir(tmp_path)
    words = [*shlex.split(line)[1:], "--no-search"]
    assert json.loads(command(*words, "--json").out)["members"] > 0
    assert " ".join(sentence.split()) in " ".join(command(*words).out.split())
