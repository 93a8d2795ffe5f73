from concurrent.futures import ThreadPoolExecutor

from tests.board.room import Room
from tests.server.client import Client
from tests.serving import serving


def test_a_board_is_shared_by_the_workers_and_survives_a_restart(either_store, home, tmp_path):
    with serving(home, "--workers", "2") as address, ThreadPoolExecutor(10) as phones:
        room = Room.opened(Client(address))
        list(phones.map(lambda n: room.through(Client(address)).send(n, months=n % 5), range(1, 21)))
        room.manage("vote", 1, 2)
        room.vote(3, 2)
        before = room.points()
    with serving(tmp_path / "another" if either_store == "redis" else home, "--workers", "1") as address:
        room = room.through(Client(address))
        assert room.points() == before and len(before) == 20
        room.manage("end_vote")
        assert "chooses “Pair 2”" in room.whole()["sentence"]
