"""The limits that a machine sets: control groups, and memory that the system refuses."""

import errno
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import fiwa
from fiwa_runtime import cgroups, memory, threads
from fiwa_runtime.errors import import_extra, within_memory

MB = 2**20
V2 = "30 23 0:26 {top} {root} rw shared:4 - cgroup2 cgroup2 rw,nsdelegate"
V1 = (
    "31 23 0:27 {top} {root}/memory rw - cgroup cgroup rw,memory\n"
    "32 23 0:28 {top} {root}/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n"
    "33 23 0:29 / {root}/cpuset rw - cgroup cgroup rw,cpuset\n"
    "34 23 0:30 / {root}/unified rw - cgroup2 cgroup2 rw"
)
IN_V1 = "5:cpuset:/other\n4:memory:/job/step\n3:cpu,cpuacct:/job/step\n0::/"

# The process's groups, the mounts and their top, the files, and the MB and cores that these leave.
SYSTEMS = {
    "v2, limited above": ("0::/job/step", V2, "/", {
        "job/step/memory.max": "max", "job/step/cpu.max": "max 100000",
        "job/memory.max": 100 * MB, "job/memory.current": 70 * MB, "job/cpu.max": "250000 100000",
        "job/memory.stat": f"anon {30 * MB}\nactive_file {10 * MB}\ninactive_file {30 * MB}",
        "other/memory.max": MB, "other/cpu.max": "1000 100000",
    }, 70, 3),
    "v2, limited below": ("0::/job/step", V2, "/", {
        "job/step/memory.high": 50 * MB, "job/step/cpu.max": "10000 100000",
        "job/memory.max": 100 * MB, "job/cpu.max": "400000 100000",
    }, 50, 1),
    "v2, in a namespace": ("0::/", V2, "/", {"memory.max": 60 * MB, "cpu.max": "200 100"}, 60, 2),
    "v2, full": ("0::/", V2, "/", {"memory.high": MB, "memory.current": 2 * MB}, 0, 64),
    "v1, limited above": (IN_V1, V1, "/", {
        "memory/job/step/memory.limit_in_bytes": 2**63 - 4096,
        "memory/job/memory.limit_in_bytes": 90 * MB, "memory/job/memory.usage_in_bytes": 50 * MB,
        "memory/job/memory.stat": f"inactive_file 0\ntotal_inactive_file {40 * MB}",
        "cpu,cpuacct/job/step/cpu.cfs_quota_us": -1, "cpu,cpuacct/job/step/cpu.cfs_period_us": 100,
        "cpu,cpuacct/job/cpu.cfs_quota_us": 400, "cpu,cpuacct/job/cpu.cfs_period_us": 100,
    }, 80, 4),
    "v1, with only its own group mounted": (IN_V1, V1, "/job/step", {
        "memory/memory.limit_in_bytes": 40 * MB,
        "cpu,cpuacct/cpu.cfs_quota_us": 500, "cpu,cpuacct/cpu.cfs_period_us": 100,
    }, 40, 5),
}  # fmt: skip


@pytest.fixture
def process(tmp_path, monkeypatch):
    monkeypatch.setattr(cgroups, "PROCESS", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(threads, "_quotas", threads._quotas.__wrapped__)
    return tmp_path


@pytest.mark.parametrize("system", SYSTEMS)
def test_the_tightest_control_group_decides(system, process):
    groups, mounts, top, files, megabytes, cores = SYSTEMS[system]
    (process / "cgroup").write_text(f"{groups}\n")
    mounted = mounts.format(top=top, root=rf"{process}/the\040groups")
    (process / "mountinfo").write_text(f"23 1 8:1 / / rw - ext4 /dev/sda1 rw\n{mounted}\n")
    for name, text in files.items():
        (file := process / "the groups" / name).parent.mkdir(parents=True, exist_ok=True)
        file.write_text(f"{text}\n")
    assert (memory.available(), threads.cores()) == (megabytes * MB, cores)


def test_a_system_without_control_groups(process):
    assert (list(cgroups.memory_left()), threads.cores()) == ([], 64)


def raising(error):
    def fail(*_):
        raise error

    return fail


def test_a_thread_that_cannot_start_is_a_limit(monkeypatch):
    monkeypatch.setattr(threading.Thread, "start", raising(RuntimeError("can't start new thread")))
    with pytest.raises(fiwa.LimitError, match=r"new thread.*fewer threads"):
        threads.run_together(abs, 2)


def test_a_library_that_does_not_fit_is_not_called_missing(monkeypatch):
    wrapped = ImportError("the C extensions did not load")
    wrapped.__context__ = ImportError("libarrow.so: failed to map segment from shared object")
    monkeypatch.setattr("fiwa_runtime.errors.import_module", raising(wrapped))
    with pytest.raises(fiwa.LimitError, match=r"out of memory \(libarrow"):
        import_extra("pyarrow", "frames")


@pytest.mark.parametrize("error", [ImportError("x"), OSError(errno.EIO, "x"), RuntimeError("x")])
def test_other_errors_stay_as_they_are(error):
    with pytest.raises(type(error), match="x"), within_memory():
        raise error


class Hungry:
    __iter__ = __len__ = raising(MemoryError())


class HungryFile:
    read = raising(MemoryError())


@pytest.mark.parametrize(
    "call",
    [
        lambda: fiwa.read(Hungry()),
        lambda: fiwa.read_sequences(HungryFile()),
        lambda: fiwa.read_trees(HungryFile()),
        lambda: fiwa.Index(Hungry()),
        lambda: fiwa.mine([["a"]], min_count=1, algorithm=raising(MemoryError())),
        lambda: fiwa.mine([["a", "b"]], min_count=1).rules(antecedent=Hungry()),
        lambda: fiwa.mine_sequences(Hungry(), min_count=1),
        lambda: fiwa.mine_trees(Hungry(), min_count=1),
        lambda: fiwa.mine_weighted(Hungry(), fiwa.COUNTING, frequent=bool),
        lambda: fiwa.mine_utility(Hungry(), min_utility=1),
        lambda: fiwa.mine_uncertain(Hungry(), min_count=1),
        lambda: fiwa.mine_contrast(Hungry(), [], min_growth=2, min_count=1),
    ],
)
def test_reading_and_mining_that_get_no_memory_are_a_limit(call):
    with pytest.raises(fiwa.LimitError, match="out of memory"):
        call()


CAPPED = """
import itertools, resource, psutil, fiwa
from fiwa_runtime.threads import run_together

found = fiwa.mine([["a"]], min_count=1)
cap = psutil.Process().memory_info().vms + 4 * 2**20
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for action in (
    lambda: run_together(abs, 64),
    lambda: fiwa.mine(itertools.repeat(range(10**5)), min_count=1),
):
    try:
        action()
    except fiwa.LimitError:
        print("refused")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on address space")
def test_under_a_real_cap():
    command, root = [sys.executable, "-c", CAPPED], Path(fiwa.__file__).parents[1]
    done = subprocess.run(command, cwd=root, capture_output=True, text=True)
    assert done.stdout.split() == ["refused"] * 2, done.stderr
