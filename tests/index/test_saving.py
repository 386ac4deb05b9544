"""Saving beside other writers, kills and full disks, with real processes."""

import os
import random
import signal
import subprocess
import sys
import tempfile
import textwrap
import time
from collections import Counter
from pathlib import Path

import pytest

from fiwa import FiwaError, Index

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals, links and resource limits")


@pytest.fixture
def path(tmp_path):
    Index([["old"]]).save(tmp_path / "x.fiwa")
    return tmp_path / "x.fiwa"


def start(script, *args):
    """A Python process that has `Index`, and the index's `path`."""
    header = "import os, sys; from fiwa import FiwaError, Index; path = sys.argv[1]\n"
    command = [sys.executable, "-c", header + textwrap.dedent(script), *map(str, args)]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def leftovers(path):
    return {file.name for file in path.parent.iterdir()} - {path.name, f".{path.name}.lock"}


def test_writers_in_several_processes_lose_no_batch(path):
    script = """
        print(flush=True); input()
        for batch in range(15):
            with Index.edit(path) as index:
                index.add([[sys.argv[2], batch]])
    """
    writers = [start(script, path, name) for name in "pqr"]
    for writer in writers:
        writer.stdout.readline()
    for writer in writers:
        print(file=writer.stdin, flush=True)
    sizes = []
    while any(writer.poll() is None for writer in writers):
        sizes.append(len(Index.load(path)))
        time.sleep(0.002)
    assert [writer.communicate()[0] or writer.returncode for writer in writers] == [0, 0, 0]
    assert sizes == sorted(sizes)
    assert Index.load(path) == Index([["old"], *([name, n] for name in "pqr" for n in range(15))])


@pytest.mark.parametrize(
    "derive", [lambda index: index, Index.copy, Index, lambda index: Index([list("abc")]) + index]
)
def test_a_stale_save_is_refused(path, derive):
    mine = derive(Index.load(path))
    with Index.edit(path) as theirs:
        theirs.add([["theirs"]])
    with pytest.raises(FiwaError, match=r"has changed since.*Index\.edit"):
        mine.save(path)
    assert Index.load(path) == theirs
    mine.save(path.with_name("other.fiwa"))
    assert Index.load(path.with_name("other.fiwa")) == mine


def test_one_writer_saves_again_and_again_and_a_new_index_replaces_an_old(path):
    index = Index([["new"]])
    for _ in range(2):
        index.add([["more"]])
        index.save(path)
    with Index.edit(path) as same:
        same += Index([["last"]])
        same.save(path)
    assert Counter(Index.load(path)) == {("new",): 1, ("more",): 2, ("last",): 1}


def test_an_edit_that_fails_saves_nothing(path):
    def edit():
        with Index.edit(path) as index:
            index.add([["new"]])
            index.remove([["absent"]])

    with pytest.raises(FiwaError, match="absent"):
        edit()
    assert Index.load(path) == Index([["old"]])


@posix
def test_a_writer_killed_before_each_line_of_saving_leaves_a_whole_index(path):
    """A forked writer kills itself at the nth line that it runs to save, for each n."""
    script = """
        import filelock, itertools, signal
        def write(lines):
            def trace(frame, event, argument):
                if frame.f_code.co_name in "save locked replace replacing _sync_folder".split():
                    if next(lines, None) is None:
                        os.kill(os.getpid(), signal.SIGKILL)
                    return trace
            with Index.edit(path) as index:
                index.add([["new"]])
                sys.settrace(trace)
            os._exit(0)
        for n in itertools.count():
            before = len(Index.load(path))
            if (child := os.fork()) == 0:
                write(iter(range(n)))
            killed = os.waitpid(child, 0)[1] != 0
            print(len(Index.load(path)) - before)
            if not killed:
                break
    """
    writer = start(script, path)
    gains = writer.communicate()[0].split()
    assert writer.returncode == 0
    assert gains == sorted(gains)
    assert Counter(gains)["0"] > 10
    assert Counter(gains)["1"] > 3
    assert not leftovers(path)


@posix
def test_a_writer_killed_at_random_loses_no_finished_batch(path):
    script = """
        while True:
            with Index.edit(path) as index:
                index.add([["new", len(index)]])
            print(len(index), flush=True)
    """
    rng = random.Random(0)
    for _ in range(4):
        writer = start(script, path)
        first = writer.stdout.readline()
        time.sleep(rng.uniform(0, 0.03))
        writer.send_signal(signal.SIGKILL)
        reported = int([first, *writer.communicate()[0].split()][-1])
        index = Index.load(path)
        assert len(index) in (reported, reported + 1)
        assert index == Index([["old"], *(["new", n] for n in range(1, len(index)))])


@posix
def test_a_write_that_runs_out_of_room_leaves_the_old_index(path):
    script = """
        import resource
        index = Index.load(path)
        index.add([n] for n in range(2000))
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))
        try:
            index.save(path)
        except FiwaError as error:
            print(error)
    """
    assert "cannot write" in start(script, path).communicate()[0]
    assert Index.load(path) == Index([["old"]])
    assert not leftovers(path)


def test_a_disk_found_full_only_on_syncing_leaves_the_old_index(path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    index = Index.load(path) + Index([["new"]])
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        with pytest.raises(FiwaError, match="No space left on device; it is as it was"):
            index.save(path)
    assert Index.load(path) == Index([["old"]])
    index.save(path)
    assert Index.load(path) == index


@posix
def test_links_and_permissions_are_kept(path):
    link = path.with_name("link.fiwa")
    link.symlink_to(path)
    path.chmod(0o640)
    stale = Index.load(path)
    with Index.edit(link) as index:
        index.add([["new"]])
    assert link.is_symlink()
    assert (len(Index.load(path)), path.stat().st_mode & 0o777) == (2, 0o640)
    with pytest.raises(FiwaError, match="has changed"):
        stale.save(link)


@pytest.mark.skipif(os.name != "posix" or os.geteuid(), reason="only root can act as two users")
def test_two_users_of_one_group_take_turns():
    """The index is opened to the group only after its lock file was made."""
    script = """
        import traceback
        def become(user, action):
            if (child := os.fork()) == 0:
                try:
                    os.setgroups([60000]), os.setgid(user), os.setuid(user), os.umask(0o077)
                    action()
                except Exception:
                    traceback.print_exc()
                os._exit(0)
            os.waitpid(child, 0)
        def add():
            with Index.edit(path) as index:
                index.add([[os.getuid()]])
        Index([[0]]).save(path + "2"), Index.load(path + "2")  # loads what the users may not read
        become(60001, lambda: Index().save(path))
        become(60001, lambda: (os.chown(path, -1, 60000), os.chmod(path, 0o660)))
        for user in (60002, 60001, 60002):
            become(user, add)
    """
    with tempfile.TemporaryDirectory() as folder:
        os.chown(folder, -1, 60000)
        Path(folder).chmod(0o770)
        start(script, path := Path(folder, "x.fiwa")).communicate()
        assert Index.load(path) == Index([[60002], [60001], [60002]])
        assert (path.stat().st_gid, path.stat().st_mode & 0o777) == (60000, 0o660)


def test_wrong_paths_are_named(tmp_path):
    (tmp_path / "rows.dat").write_text("1 2\n")
    for action, place, cause in [
        (Index().save, tmp_path / "rows.dat", "is not a fiwa index, so it is left alone"),
        (Index().save, tmp_path, "is not the path of a file"),
        (Index().save, tmp_path / "no" / "x.fiwa", "cannot write .*No such file"),
        (Index().save, None, "expected the path"),
        (Index.load, tmp_path / "absent.fiwa", "cannot read .*absent.fiwa: No such file"),
        (Index.load, Path(__file__), "is not a fiwa index"),
    ]:
        with pytest.raises(FiwaError, match=cause):
            action(place)
    assert (tmp_path / "rows.dat").read_text() == "1 2\n"


def test_a_dash_is_not_taken_for_the_name_of_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(FiwaError, match="standard stream"):
        Index([["a"]]).save("-")
    assert not list(tmp_path.iterdir())
