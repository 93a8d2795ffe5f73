import csv
import io
import json
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import openpyxl
import pytest

from callbacks.boards import changes, records
from callbacks.tabs.menu import TABS
from callbacks.tabs.octopus.state import OctopusState, study
from layouts.board import labels
from tests.board.room import Room, phone
from tests.serving import Api, downloaded


@pytest.fixture(autouse=True)
def empty_storage(tmp_path, monkeypatch):
    monkeypatch.setenv("KAYAR_HOME", str(tmp_path))


@pytest.fixture
def room(api):
    return Room.opened(api)


@pytest.fixture
def three(room):
    for number in (1, 2, 3):
        assert room.send(number, months=number) == {"name": f"Pair {number}"}
    return room


@pytest.fixture
def later(monkeypatch):
    """Put the clock forward."""
    now = time.time
    return lambda seconds: monkeypatch.setattr(time, "time", lambda: now() + seconds)


@pytest.mark.parametrize("tab", [tab for tab in TABS.values() if tab.board], ids=lambda tab: tab.name)
def test_a_declaration_names_fields_of_its_tab(tab):
    assert {*tab.board.option, *tab.board.goals} <= tab.state.model_fields.keys()


def test_a_point_is_where_compare_puts_it_and_sending_again_moves_it(api, room):
    def compared(**values):
        scenarios = [{"name": "a", "tab": "octopus", "values": values}]
        [trace] = api.post("compare", scenarios=scenarios)["charts"][0]["traces"]
        return pytest.approx((*trace["x"], *trace["y"]))

    room.send(1, "Hann", months=1)
    room.send(2, "Joal", months=3, first_month=9)
    assert room.points() == {"Hann": compared(months=1), "Joal": compared(months=3, first_month=9)}
    room.send(1, "Hann", months=4)
    assert room.points()["Hann"] == compared(months=4) and len(room.points()) == 2


def test_the_link_carries_the_code_and_no_power(api, three):
    asked = {"tab": "octopus", "origin": "http://room.test", "root": "/", "board": three.code}
    assert api.post("link", **asked, bare=True)["address"] == f"http://room.test/octopus?board={three.code}"
    address = api.post("link", **asked, values={"months": 1})["address"]
    assert "&months=1&" in address and address.endswith(f"&board={three.code}")
    news = three.post("news", phone(1), whole=True)
    assert (news["presenter"], news["name"], three.post("news")["presenter"]) == (False, "Pair 1", True)
    assert three.secret not in json.dumps(news) and phone(2) not in json.dumps(news)
    for secret in (phone(1), news["whole"]["entries"][1]["key"]):
        for action in ("hide", "reveal", "remove", "vote", "end_vote", "clear_vote", "close"):
            assert "Only the browser" in three.post("manage", secret, action=action)["problem"]
        assert "Only the browser" in three.post("minutes", secret)["problem"]
    assert three.post("news", revision=news["revision"]) == {"job": None}


def test_the_code_alone_opens_the_boards_settings(api):
    room = Room.opened(api, m=0.15)
    assert api.post("open", tab="octopus", query=f"board={room.code.lower()}")["values"]["m"] == 0.15
    opened = api.post("open", tab="octopus", query=f"v=1&m=0.3&board={room.code}")
    assert (opened["values"]["m"], opened["problems"]) == (0.3, [])
    assert "not on this server" in api.post("open", tab="octopus", query="board=../x")["problems"][0]


def test_another_background_is_refused_with_its_reason_and_a_way_out(api, room):
    refusal = room.send(1, m=0.3, months=1)
    assert "mortality" in refusal["problem"] and "0.3 a month here" in refusal["problem"]
    assert room.send(1, **refusal["background"], months=1, view="sure", year=1997) == {"name": "Pair 1"}
    own = api.upload("octopus", "catch", downloaded(api.act("octopus", "example")))["changes"]
    assert "table.csv here" in room.send(2, **own)["problem"]
    assert "Octopus" in room.post("send", name="a", tab="scenarios")["problem"]
    assert "problem" in room.send(2, min_size_g=123)
    assert list(room.points()) == ["Pair 1"]


def test_hidden_points_do_not_leave_the_server(three):
    three.manage("hide")
    three.manage("reveal")
    whole = three.whole(phone(1))
    assert whole["panels"] == whole["options"] == [] and whole["sentence"].startswith("3 options")
    assert [entry.keys() for entry in whole["entries"]] == [{"key", "name", "votes"}] * 3
    assert "problem" in three.post("table", phone(1), format="csv")
    three.manage("show")
    assert len(three.points()) == 3


def test_no_option_beats_the_frontier_and_the_sentence_names_who_came_nearest(three):
    assert "Frontier" not in three.traces()
    three.manage("reveal")
    frontier, gains = three.traces()["Frontier"], study(OctopusState()).agreement.gains[0]
    everything = zip(gains.in_worst_year.ravel().tolist(), gains.on_average.ravel().tolist(), strict=True)
    points = set(everything)
    unbeaten = {p for p in points if not any(q != p and q[0] >= p[0] and q[1] >= p[1] for q in points)}
    assert np.transpose([frontier["x"], frontier["y"]]) == pytest.approx(np.array(sorted(unbeaten)))
    leader = max(three.points(), key=lambda name: three.points()[name][1])
    assert three.whole()["sentence"].startswith(f"Ahead in the room: “{leader}”.")
    three.manage("conceal")
    assert "Frontier" not in three.traces()


def test_a_vote_counts_each_phone_once_and_is_secret_until_it_ends(three):
    assert "Tick 2 to 6" in three.manage("vote", 1)["problem"]
    three.manage("vote", 1, 2)
    for voter, candidate in ((1, 1), (2, 1), (2, 2), (9, 2)):
        assert three.vote(voter, candidate) == {}
    assert "problem" in three.vote(4, 3)
    assert "put to a vote" in three.send(1, months=4)["problem"]
    assert "Clear the vote" in three.manage("remove", 1)["problem"]
    assert "3 votes so far" in three.whole()["sentence"]
    assert not any(entry["votes"] for entry in three.whole()["entries"])
    three.manage("end_vote")
    assert three.whole()["sentence"] == "The room chooses “Pair 2”, with 2 votes of 3."
    assert three.vote(5, 1) == {"problem": "This vote is over."}
    vote = three.post("minutes")["panels"][0]
    assert [(row[0]["text"], row[2]["text"]) for row in vote["rows"]] == [("Pair 2", "2"), ("Pair 1", "1")]
    three.manage("clear_vote")
    three.manage("remove", 1)
    assert list(three.points()) == ["Pair 2", "Pair 3"]


def test_names_stay_text_and_each_row_links_to_its_option(api, room):
    formula = '=HYPERLINK("x")'
    room.send(1, formula, months=1)
    assert room.send(2, "  {a}\u202e\n<b>e\u0301 ", months=3) == {"name": "{a} <b>é"}
    for name in ("", "\u200b ", "x" * 41):
        assert "1 to 40" in room.send(3, name)["problem"]
    assert "Someone else" in room.send(3, formula.lower())["problem"]
    sheet = openpyxl.load_workbook(io.BytesIO(downloaded(room.post("table", format="xlsx")))).active
    assert {cell.data_type for cell in sheet["A"] if cell.value == formula} == {"s"}
    rows = csv.DictReader(io.StringIO(downloaded(room.post("table", format="csv")).decode("utf-8-sig")))
    row = next(row for row in rows if row["Name"] == f"'{formula}")
    assert api.post("open", tab="octopus", query=row["Link"].partition("?")[2])["values"]["months"] == 1
    room.manage("reveal")
    assert room.post("minutes", lang="fr")["sentence"].startswith("En tête de la salle")


def test_a_hundred_phones_at_once_all_get_their_place_and_the_next_is_refused(room):
    def send(number):
        return room.through(Api()).send(number, months=number % 5, first_month=1 + number % 12)

    with ThreadPoolExecutor(8) as threads:
        answers = list(threads.map(send, range(1, 104)))
    refusals = [answer["problem"] for answer in answers if "problem" in answer]
    assert len(room.points()) == 100 and len(refusals) == 3 and "holds 100 options" in refusals[0]
    assert room.send(1, months=2) == {"name": "Pair 1"}


def test_too_many_sendings_are_refused_until_the_minute_is_over(api, room, later, monkeypatch):
    answers = [room.send(1) for _ in range(changes.FROM_A_PHONE + 1)]
    assert ["problem" in answer for answer in answers] == [False] * changes.FROM_A_PHONE + [True]
    assert "12 a minute. Try again in" in answers[-1]["problem"]
    assert "problem" not in room.send(2)
    later(61)
    assert "problem" not in room.send(1)
    monkeypatch.setattr(records, "MAX_BOARDS", 1)
    assert "already has 1" in api.post("board/open", tab="octopus")["problem"]


def test_a_board_expires_and_its_names_are_then_deleted(api, three, later, tmp_path):
    later(records.KEPT_DAYS * 86400 - 60)
    assert three.send(4) == {"name": "Pair 4"}  # which does not put the end off
    later(records.KEPT_DAYS * 86400 + 2)
    assert three.post("news")["gone"] and "7 days" in three.send(1)["problem"]
    fresh = Room.opened(api)
    assert not any(b"Pair" in path.read_bytes() for path in (tmp_path / "boards").iterdir())
    fresh.manage("close")
    assert fresh.post("news")["gone"]


def test_names_of_near_points_take_different_sides():
    sides = labels.sides([(0.5, 0.5), (0.51, 0.5), (0.5, 0.51), (0.99, 0.99)], ["Thiaroye"] * 4)
    assert len(set(sides[:3])) == 3 and sides[3] in ("bottom left", "middle left")
