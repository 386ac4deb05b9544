"""Mining on a real cluster of worker processes, against one machine and brute force."""

import gzip
import os
import pickle
import socket
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import dask
import dask.array as da
import dask.bag as db
import dask.dataframe as dd
import pandas as pd
import psutil
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

import fiwa
from fiwa import FiwaError
from fiwa.cli import main
from fiwa.cluster import connect, job, notices, sources
from fiwa.writers.itemsets import write_itemsets
from mining.question import Question
from tests.oracles import EXAMPLE, brute_force, datasets

ROWS = [list(word) for word in EXAMPLE.split()]
TARGETS = ["all", "closed", "maximal"]


pytestmark = pytest.mark.usefixtures("in_pieces")


@pytest.fixture(scope="module")
def quest():
    return fiwa.generate_quest(2000, num_items=200, num_patterns=40)


def fimi(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def bag_of(partitions):
    return db.from_delayed([dask.delayed(rows, traverse=False) for rows in partitions])


def written(folder):
    frame = pd.read_parquet(folder)
    assert not frame["itemset"].map(tuple).duplicated().any()
    return dict(zip(map(frozenset, frame["itemset"]), frame["count"], strict=True))


@settings(max_examples=10)
@given(st.lists(datasets, min_size=1, max_size=4), st.integers(1, 3), st.sampled_from(TARGETS))
def test_any_partitioning_gives_the_answer_of_brute_force(client, partitions, min_count, target):
    found = fiwa.mine(bag_of(partitions), min_count=min_count, target=target, client=client)
    rows = [row for rows in partitions for row in rows]
    assert found.to_dict() == brute_force(rows, min_count, target)


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("in_pieces", [True, False], indirect=True)
def test_files_give_the_answer_of_one_machine_in_its_order(client, quest, target, tmp_path):
    rows = list(quest)
    (tmp_path / "a.dat").write_text(fimi(rows[:100]))
    (tmp_path / "b.dat.gz").write_bytes(gzip.compress(fimi(rows[100:1500]).encode()))
    fiwa.Index(rows[1500:]).save(tmp_path / "c.fiwa")
    files = {"all": tmp_path, "closed": f"{tmp_path}/[abc].*", "maximal": tmp_path.glob("?.*")}
    wanted = {"min_support": "2%", "target": target, "min_len": 2, "max_len": 6}
    found = fiwa.mine(files[target], client=client, **wanted)
    assert found.count() > 20
    assert list(found) == list(fiwa.mine(quest, **wanted))


@pytest.mark.parametrize("pattern", ["", "*"])
def test_a_folder_gives_each_file_below_it_once(client, tmp_path, pattern):
    (tmp_path / "2025").mkdir()
    (tmp_path / "a.dat").write_text("1 2\n" * 3)
    (tmp_path / "2025" / "b.dat").write_text("1 3\n" * 100)
    (tmp_path / "2025" / "_SUCCESS").write_text("1 4\n")
    (tmp_path / "latest").symlink_to(tmp_path / "2025")
    found = fiwa.mine(tmp_path / pattern, min_count=101, client=client)
    assert list(found) == [((1,), 103)]


@pytest.mark.parametrize("block", [1, 2, 3, 7, 11, 26])
@pytest.mark.parametrize("keep_blank", [False, True])
def test_the_blocks_of_a_fimi_file_hold_each_line_once(tmp_path, block, keep_blank):
    (tmp_path / "x.dat").write_bytes(b"10 2 3\r\n4\n\n5 6 7 8 9 11\n2\n3 10")
    file = sources._File(str(tmp_path / "x.dat"), sources.Options(keep_blank=keep_blank), block)
    parts = [file.read_block(n).rows for n in range(file.count_blocks())]
    rows = [row for part in parts for row in fiwa.Dataset.from_arrays(*part)]
    assert rows == list(fiwa.read(tmp_path / "x.dat", keep_blank=keep_blank))


def test_a_large_file_or_dataset_is_cut_into_partitions(client, quest, tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "BLOCK", 20_000)
    (tmp_path / "x.dat").write_text(fimi(quest))
    (tmp_path / "named.dat").write_text("@ITEM=1=tea\n" + fimi(quest))
    for data in (tmp_path / "x.dat", fiwa.Index(quest), tmp_path / "named.dat"):
        started = job.Job(data, client)
        assert (len(started._partitions) > 2) == (data != tmp_path / "named.dat")
        assert (started.size, started.supports) == (2000, job.supports_in(fiwa.read(data)._arrays))


def test_frames(client):
    onehot = pd.DataFrame([{item: item in row for item in "abcde"} for row in ROWS])
    pairs = [(n, item) for n, row in enumerate(ROWS) for item in row]
    long = dd.from_pandas(pd.DataFrame(pairs, columns=["order", "product"]), npartitions=3)
    by_order = long.shuffle("order", shuffle_method="tasks").to_delayed()
    for data in (
        dd.concat([dd.from_pandas(onehot, npartitions=2), dd.from_pandas(onehot[:0])]),
        [dask.delayed(fiwa.read)(part, id="order", item="product") for part in by_order],
        dask.delayed(fiwa.read)(onehot),
    ):
        assert fiwa.mine(data, min_count=3, client=client).to_dict() == brute_force(ROWS, 3)
    matrix = da.from_array(onehot.to_numpy(), chunks=(4, 2))
    assert fiwa.mine(matrix, min_count=3, client=client).count() == 19
    with pytest.raises(FiwaError, match=r"in partition \d.*layout is unclear.*frame\.shuffle"):
        fiwa.mine(long, min_count=3, client=client)


def test_partitions_of_a_frame_that_read_differently_are_refused(client):
    frame = dd.from_pandas(pd.DataFrame({"item1": ["1", "0", "a", "b"], "item2": [*"01cd"]}), 2)
    with pytest.raises(FiwaError, match="one partition reads as a one-hot table and another"):
        fiwa.mine(frame, min_count=1, client=client)


def test_a_warning_on_a_worker_is_raised_on_the_driver(client, tmp_path, monkeypatch):
    for name in "abc":
        (tmp_path / f"{name}.txt").write_bytes("café thé\ncafé\n".encode("cp1252"))
    with pytest.warns(fiwa.ReadingWarning) as alone:
        fiwa.read(tmp_path / "a.txt")
    monkeypatch.setattr(notices, "MAX_REPEATED", 2)
    with pytest.warns(fiwa.ReadingWarning) as caught:
        assert fiwa.mine(tmp_path, min_count=6, client=client).count() == 1
    first, second, rest = (str(w.message) for w in caught if w.category is fiwa.ReadingWarning)
    assert first == str(alone[0].message) == second.replace("b.txt", "a.txt")
    assert "1 more" in rest
    flags = ["--min-count", "1", "--scheduler", client.scheduler.address]
    assert "1252" in CliRunner().invoke(main, ["mine", str(tmp_path / "a.txt"), *flags]).stderr


def test_blank_lines_are_reported_from_a_worker(client, tmp_path):
    (tmp_path / "x.dat").write_text("1 2\n\n1\n")
    with pytest.warns(fiwa.ReadingWarning, match=r"x\.dat: blank lines left out: 1"):
        assert fiwa.mine(tmp_path, min_support=1.0, client=client).count() == 1


def test_threads_that_read_at_once_keep_their_own_warnings():
    together, before = threading.Barrier(3), (warnings.showwarning, list(warnings.filters))

    def reading(name):
        with notices.collected() as found:
            together.wait()
            warnings.warn(name, fiwa.ReadingWarning, stacklevel=1)
        return found

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(reading, "aab")) == [["a"], ["a"], ["b"]]
    assert (warnings.showwarning, warnings.filters) == before


def test_partitions_stay_on_the_worker_that_read_them(client):
    """All start on one worker, so that the other is idle and would take some over."""
    [home, _] = client.nthreads()
    big = [client.submit(fiwa.generate_dense, 20_000, seed=n, workers=[home]) for n in range(6)]
    started = job.Job(big, client)
    client.run(lambda dask_worker: dask_worker.transfer_incoming_log.clear())
    assert started.mine(Question(min_count=60_000)).count() > 1
    logs = client.run(lambda dask_worker: list(dask_worker.transfer_incoming_log))
    sizes = [size for log in logs.values() for entry in log for size in entry["keys"].values()]
    assert max(sizes, default=0) < 20_000 * 20 * 4 / 2


def test_a_result_counts_on_the_cluster_what_it_does_not_hold(client):
    bag, local = db.from_sequence(ROWS, npartitions=2), fiwa.mine(ROWS, min_count=3)
    found = fiwa.mine(bag, min_count=3, target="maximal", client=client)
    assert [found.support(word) for word in ("bc", "cd", "z")] == [4, 0, 0]
    assert found._origin.all_frequent(2).to_dict() == local.filter(max_len=2).to_dict()
    assert list(fiwa.mine(bag, top_k=2, client=client)) == list(fiwa.mine(ROWS, top_k=2))


def test_a_huge_answer_comes_back_compressed(client):
    found = fiwa.mine([range(100), range(50, 200), []], min_count=1, client=client)
    assert found.count() == 2**100 + 2**150 - 2**50 - 1


@pytest.mark.parametrize(("target", "min_count"), [*((t, 3) for t in TARGETS), ("all", 7)])
@pytest.mark.parametrize("in_pieces", [True, False], indirect=True)
def test_workers_write_parquet(client, tmp_path, target, min_count):
    folder = tmp_path / "out"
    total = fiwa.mine_to_parquet(ROWS, folder, client=client, min_count=min_count, target=target)
    assert written(folder) == brute_force(ROWS, min_count, target)
    assert total == len(written(folder))
    with pytest.raises(FiwaError, match="not an empty folder"):
        fiwa.mine_to_parquet(ROWS, folder, client=client, min_count=1)


def test_a_failed_write_leaves_nothing(client, tmp_path):
    with pytest.raises(FiwaError, match="itemsets"):
        fiwa.mine_to_parquet([range(90), [], [1]], tmp_path / "out", client=client, min_count=1)
    assert not list(tmp_path.iterdir())
    assert not any(client.run(lambda dask_worker: dask_worker.state.executing_count).values())


def test_a_part_that_is_being_written_stops_when_the_run_is_given_up(tmp_path):
    answers = iter([True, True, False])
    patterns = fiwa.mine([range(20)], min_count=1)
    with pytest.raises(FiwaError, match="no longer wanted"):
        write_itemsets(patterns, tmp_path / "part.parquet", "parquet", wanted=answers.__next__)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (ROWS, {"target": "generators"}, 'cannot mine target="generators"'),
        (ROWS, {"algorithm": "eclat"}, 'algorithm="auto" only'),
        (ROWS, {"client": "tcp://127.0.0.1:1"}, r"must be a distributed\.Client"),
        (ROWS, {"max_memory": 10}, "memory budget"),
        (["absent.dat"], {}, r"cannot read .*absent\.dat"),
        ("absent-*.dat", {}, "there is no file in"),
        (db.from_sequence([["a"], "milk"], npartitions=2), {}, "in partition 1, .*'milk'"),
    ],
)
def test_refusals(client, data, options, cause):
    with pytest.raises(FiwaError, match=cause):
        fiwa.mine(data, **{"min_count": 1, "client": client, **options})


def test_the_command_line(client, tmp_path, monkeypatch):
    def run(*arguments):
        return CliRunner().invoke(main, ["mine", "a.dat", "--min-count", "3", *arguments])

    monkeypatch.chdir(tmp_path)
    Path("a.dat").write_text(fimi(ROWS))
    address = ["--scheduler", client.scheduler.address]
    assert run(*address).stdout == run().stdout != ""
    assert "wrote 19 itemsets" in run(*address, "--parquet-folder", "out").stderr
    assert written("out") == brute_force(ROWS, 3)
    assert "not both" in run(*address, "--workers", "1").stderr
    assert "needs --scheduler or --workers" in run("--parquet-folder", "x").stderr
    assert "cannot go with --count" in run(*address, "--parquet-folder", "x", "--count").stderr
    assert run("--workers", "1", "--count").stdout == "19\n"


def test_a_scheduler_that_is_not_there_and_a_client_that_is_closed(client, monkeypatch):
    monkeypatch.setattr(connect, "CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(FiwaError, match="cannot connect to the scheduler"):
            connect.remote_client(f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
    monkeypatch.undo()
    with connect.remote_client(client.scheduler.address) as brief:
        found = fiwa.mine(ROWS, min_count=3, target="closed", client=brief)
    assert found.to_dict() == brute_force(ROWS, 3, "closed")
    for result in (found, pickle.loads(pickle.dumps(found))):
        assert result.count() == 7
        with pytest.raises(FiwaError, match="the client is closed"):
            result.support("a")


def test_a_local_cluster_listens_on_loopback_only(client):
    processes = map(psutil.Process, [os.getpid(), *client.run(os.getpid).values()])
    sockets = [found for process in processes for found in process.net_connections()]
    assert sum(found.status == psutil.CONN_LISTEN for found in sockets) >= 3
    assert {found.laddr.ip for found in sockets} == {"127.0.0.1"}


@pytest.mark.parametrize("step", ["_pieces", "_mine"])
def test_a_worker_killed_during_the_run_changes_nothing(client, quest, tmp_path, monkeypatch, step):
    """The first worker to reach a step kills itself, with all that it holds."""
    mark = tmp_path / "killed"

    def deadly(*arguments):
        import os

        import psutil

        from fiwa.cluster import job

        try:
            mark.touch(exist_ok=False)
        except FileExistsError:
            return getattr(job, step)(*arguments)
        return psutil.Process(os.getpid()).kill()

    client.wait_for_workers(2)
    before = set(client.run(os.getpid).values())
    monkeypatch.setattr(job, step, deadly)
    monkeypatch.setattr(sources, "BLOCK", 20_000)
    found = fiwa.mine(quest, min_count=40, target="closed", client=client)
    assert not before <= set(client.run(os.getpid).values())
    assert list(found) == list(fiwa.mine(quest, min_count=40, target="closed"))


def test_a_search_keeps_within_its_workers_memory_limit():
    """Dask's own watch is off, so nothing but the budget can stop this endless search."""
    distributed = pytest.importorskip("distributed")
    data = dask.delayed(fiwa.generate_dense)(200, num_items=120, noise=0.9)
    watch = {f"distributed.worker.memory.{name}": False for name in ("pause", "spill", "target")}
    with (
        dask.config.set(watch),
        distributed.Client(
            processes=False, n_workers=1, threads_per_worker=1, memory_limit="1MB",
            protocol="tcp", host=connect.LOOPBACK, dashboard_address=None, set_as_default=False,
            scheduler_kwargs={"dashboard_address": f"{connect.LOOPBACK}:0", "dashboard": False},
        ) as small,
        pytest.raises(fiwa.LimitError, match="mining needs more than the memory budget of 0 MB"),
    ):  # fmt: skip
        fiwa.mine(data, min_count=2, client=small)


def test_a_result_looks_items_up_as_they_were_read(client, tmp_path):
    (tmp_path / "rows.dat").write_text("Tea Jam\ntea\n")
    found = fiwa.mine(tmp_path / "rows.dat", min_count=1, lowercase=True, client=client)
    assert (found.coefficient(["TEA"]), found.transform([["Tea"]]).sum()) == (2, 1)
