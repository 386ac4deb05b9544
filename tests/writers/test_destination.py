import errno
import itertools
import os
import signal
import stat
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from fiwa.writers.rows import write_text
from fiwa_runtime import destination


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "out.txt"
    path.write_text("old")
    return path


@pytest.mark.parametrize("failure", [KeyboardInterrupt, OSError])
def test_a_failure_leaves_the_old_file_and_nothing_else(old, failure):
    def pieces():
        yield "new" * 100_000
        assert old.read_text() == "old"
        raise failure

    with pytest.raises(failure):
        write_text(pieces(), old)
    assert [path.read_text() for path in old.parent.iterdir()] == ["old"]


def test_permissions_and_links_are_kept(old):
    old.chmod(0o640)
    link = old.with_name("link")
    link.symlink_to(old.name)
    write_text(["new"], link)
    assert link.is_symlink()
    assert (old.read_text(), stat.S_IMODE(old.stat().st_mode)) == ("new", 0o640)


def test_a_new_file_has_the_usual_permissions(old):
    write_text(["new"], old.with_name("new"))
    assert old.with_name("new").stat().st_mode == old.stat().st_mode


def test_a_named_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_text(["new"], pipe)
    assert os.read(reader, 10) == b"new"
    assert pipe.is_fifo()
    os.close(reader)


@pytest.mark.parametrize("name", ["-", "/dev/stdout"])
def test_names_of_standard_output(capsys, name):
    write_text(["new"], name)
    assert capsys.readouterr().out == "new"


SIGNALLED = """
import os, signal, sys
from fiwa.writers.rows import write_text

def pieces():
    yield "new"
    try:
        os.kill(os.getpid(), number)
    finally:
        os.kill(os.getpid(), number)

number = getattr(signal, sys.argv[2])
signal.signal(number, getattr(signal, sys.argv[3]))
write_text(pieces(), sys.argv[1])
"""


def signalled(path, name, disposition):
    line = 'ulimit -c 0; exec "$@"'
    command = ["sh", "-c", line, "sh", sys.executable, "-c", SIGNALLED, path, name, disposition]
    status = subprocess.run(command, cwd=Path(__file__).parents[2]).returncode
    return status, [file.read_text() for file in path.parent.iterdir()]


@pytest.mark.parametrize("name", ["SIGHUP", "SIGTERM", "SIGQUIT", "SIGXCPU"])
def test_a_signal_ends_a_program_only_once_its_draft_is_gone(old, name):
    assert signalled(old, name, "SIG_DFL") == (-getattr(signal, name), ["old"])


def test_under_nohup_the_write_goes_on(old):
    assert signalled(old, "SIGHUP", "SIG_IGN") == (0, ["new"])


def test_on_windows_a_reader_is_waited_for_but_not_for_ever(old, monkeypatch):
    def replace(draft, path):
        if next(is_open):
            raise PermissionError(errno.EACCES, "Access is denied")
        draft.rename(path)

    monkeypatch.setattr(destination, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(Path, "replace", replace)
    is_open = iter([True, True, False])
    write_text(["new"], old)
    is_open = itertools.repeat(True)
    monkeypatch.setattr(destination, "PATIENCE_SECONDS", 0.1)
    with pytest.raises(PermissionError):
        write_text(["newer"], old)
    assert [path.read_text() for path in old.parent.iterdir()] == ["new"]


@pytest.mark.parametrize("failure", [None, OSError(errno.ENOTSUP, "not on this disk")])
def test_on_macos_the_drive_is_flushed_before_the_rename(old, monkeypatch, failure):
    def control(descriptor, command):
        seen.append((command, os.fstat(descriptor).st_size, old.read_text()))
        if failure:
            raise failure

    seen = []
    monkeypatch.setattr(destination, "sys", SimpleNamespace(platform="darwin"))
    monkeypatch.setitem(sys.modules, "fcntl", SimpleNamespace(fcntl=control, F_FULLFSYNC="full"))
    write_text(["newer"], old)
    assert (seen, old.read_text()) == ([("full", 5, "old")], "newer")
