"""Compiling and loading, in processes and caches of their own."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import fiwa

ROOT = Path(fiwa.__file__).parent.parent

FILES = {
    "kernel.py": """
from fiwa_runtime.jit import Kernel
from probe import helper

@Kernel
def twice(n: int) -> int:
    return helper.step(helper.step(n))

@Kernel
def refuses(n: int) -> int:
    if n < 0:
        raise ValueError
    return n
""",
    "helper.py": "from probe.sizes import STEP\n\ndef step(n):\n    return n + STEP\n",
    "sizes.py": "STEP = 1\n",
}

RUN = """
import sys
from probe.kernel import refuses, twice
assert "llvmlite" not in sys.modules
print(twice(0))
assert "numba" not in sys.modules
"""

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs its signals and limits")


class Probe:
    """A package of two kernels, whose helper and constant are in other files."""

    def __init__(self, folder):
        self.package, self.cache = folder / "probe", folder / "cache"
        self.package.mkdir()
        for name, text in FILES.items():
            (self.package / name).write_text(text)

    def start(self, script=RUN, prefix=(), **variables):
        own = {"PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": "1", "FIWA_CACHE": self.cache}
        return subprocess.Popen(
            [*prefix, sys.executable, "-c", script],
            cwd=self.package.parent,
            env=os.environ | {name: str(value) for name, value in (own | variables).items()},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )

    def run(self, *arguments, **variables):
        """What it prints, and whether it said that it was compiling."""
        output, errors = (process := self.start(*arguments, **variables)).communicate()
        assert process.returncode == 0, errors
        return output.strip(), "compiling" in errors


@pytest.fixture
def probe(tmp_path):
    return Probe(tmp_path)


def test_the_cache_is_shared_and_follows_every_source(probe, tmp_path_factory):
    assert probe.run(NUMBA_DISABLE_JIT=1) == ("2", True)
    assert Probe(tmp_path_factory.mktemp("other")).run(FIWA_CACHE=probe.cache) == ("2", False)
    (probe.package / "sizes.py").write_text("STEP = 5\n")
    assert probe.run() == ("10", True)
    (probe.package / "helper.py").write_text(FILES["helper.py"].replace("+", "-"))
    assert probe.run() == ("-10", True)


def test_a_damaged_cache_is_rebuilt(probe):
    probe.run()
    [code], [bitcode] = probe.cache.glob("*.o"), probe.cache.glob("*.bc")
    whole = code.read_bytes()
    for damaged in (b"", whole[:-1], bytes(len(whole)), bitcode.read_bytes()):
        code.write_bytes(damaged)
        assert (probe.run(), code.read_bytes()) == (("2", False), whole)
    code.unlink()
    bitcode.write_bytes(bitcode.read_bytes()[:100])
    assert probe.run() == ("2", True)


@on_linux
def test_with_no_cache_to_write_and_no_standard_error(probe):
    probe.cache.write_text("a file, which stops even root")
    assert probe.run(RUN, ["sh", "-c", '"$@" 2>&-', "sh"]) == ("2", False)


REFUSED_TWICE = """
import contextlib
from fiwa_runtime.native import child
from probe.kernel import refuses
with contextlib.suppress(TypeError):
    refuses(1)
child.translated = None
refuses(1)
"""


def test_a_kernel_that_could_raise_is_refused_and_not_tried_again(probe):
    errors = probe.start(REFUSED_TWICE).communicate()[1]
    assert "refuses does not compile" in errors
    assert "may raise an exception" in errors


def compilers_of(process):
    while process.poll() is None and not (children := psutil.Process(process.pid).children()):
        time.sleep(0.01)
    return children


@on_linux
def test_ctrl_c_ends_a_compile(probe):
    compilers = compilers_of(process := probe.start())
    os.killpg(process.pid, signal.SIGINT)
    assert process.communicate()[1].endswith("KeyboardInterrupt\n")
    assert not psutil.wait_procs(compilers, 60)[1]


@on_linux
def test_a_compiler_that_aborts_is_an_error(probe):
    compilers_of(process := probe.start())[0].send_signal(signal.SIGABRT)
    assert "LimitError: the compiler stopped" in process.communicate()[1]


@on_linux
def test_too_little_address_space_for_llvm_is_an_error(probe):
    script = """
import psutil, resource
from probe.kernel import twice
resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 2**27, -1))
twice(0)
"""
    assert "LimitError: compiled code needs" in probe.start(script).communicate()[1]
