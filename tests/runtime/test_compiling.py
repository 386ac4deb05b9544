"""Compiling and loading, in processes and caches of their own."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import psutil
import pytest

import fiwa
from fiwa_runtime.native.loader import LLVMLITE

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
assert not {"llvmlite", "fiwa_runtime.native.loader"} & sys.modules.keys()
print(twice(0))
assert "numba" not in sys.modules
"""

RUN_ONLY = "\nfrom probe.kernel import twice\nprint(twice(0))"
KEPT = "from fiwa_runtime.native import store; store.keep('a', b'b')"
FOUND = "from fiwa_runtime.native import store; print(store.find('a'))"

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


def open_to_the_group(path):
    path.chmod(path.stat().st_mode | 0o020)


def open_to_all(path):
    path.chmod(path.stat().st_mode | 0o002)


def give_away(path):
    if os.geteuid():
        pytest.skip("only root can give a file away")
    os.chown(path, 12345, -1)


@on_linux
@pytest.mark.parametrize("change", [open_to_the_group, open_to_all, give_away])
@pytest.mark.parametrize("whole", [True, False])
def test_a_cache_that_another_user_can_write_is_not_used(probe, change, whole):
    probe.run("import os; os.umask(0)\n" + KEPT)
    assert probe.start(FOUND).communicate() == ("b'b'\n", "")
    [file] = probe.cache.iterdir()
    change(probe.cache if whole else file)
    output, errors = probe.start(f"{FOUND}; store.find('a'); store.keep('c', b'd')").communicate()
    assert output == "None\n"
    [line] = errors.splitlines()
    assert str(probe.cache) in line
    assert "another user" in line
    assert len(list(probe.cache.iterdir())) == (1 if whole else 2)


NO_HOME = """
import os, pwd
for name in ("HOME", "XDG_CACHE_HOME", "FIWA_CACHE"):
    os.environ.pop(name, None)
pwd.getpwuid = {}.__getitem__
"""


@on_linux
def test_a_user_with_no_home_compiles_in_the_process(probe, tmp_path):
    assert probe.start(NO_HOME + RUN).communicate() == ("2\n", "fiwa: compiling for this machine\n")
    assert list(tmp_path.iterdir()) == [probe.package]


FORK = """
import os, psutil, signal, threading, time
from probe.kernel import twice
threading.Thread(target=twice, args=[0]).start()
while threading.active_count() > 1 and not psutil.Process().children():
    time.sleep(0.01)
if not (child := os.fork()):
    signal.alarm(60)
    os._exit(twice(5))
print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
"""


@on_linux
def test_a_fork_while_another_thread_compiles(probe):
    assert probe.run(FORK) == ("7", True)


BUILD = """
from pathlib import Path
from fiwa_runtime.build import build
from fiwa_runtime.native import store
import numpy as np
from tests.runtime.kernels import Kernel, definitions, fold

Kernel.declared[:] = [fold]
store.SHIPPED = Path("shipped")
"""

FAILING_INSTANCES = """
fold.instances["max"] = lambda: 1 / 0
fold.foreseen += [lambda: "no IR", lambda: definitions("mul i64 %a, %b")]
store.SHIPPED.mkdir()
build(store.SHIPPED)
"""


def test_an_instance_that_fails_is_left_out_of_a_build_and_compiled_later(probe):
    errors = (process := probe.start(BUILD + FAILING_INSTANCES)).communicate()[1]
    assert (process.returncode, errors.count("an instance of fold is left out")) == (0, 2)
    assert "ZeroDivisionError" in errors
    call = BUILD + "total = np.ones(1, int); fold.{}(total, np.array([3, 7])); print(*total)"
    assert probe.run(call.format("instance('sum')")) == ("11", False)
    assert probe.run(call.format("linked(definitions('mul i64 %a, %b'))")) == ("21", False)
    assert not probe.cache.exists()
    assert probe.run(call.format("instance('max')")) == ("7", False)
    assert probe.cache.exists()


REFUSED_TWICE = """
import contextlib
from fiwa_runtime.native import child
from probe.kernel import refuses
with contextlib.suppress(TypeError):
    refuses(1)
child.translated = None
refuses(1)
"""


@pytest.mark.parametrize("checks", [0, 1])
def test_a_kernel_that_could_raise_is_refused_and_not_tried_again(probe, checks):
    errors = probe.start(REFUSED_TWICE, FIWA_CHECK_BOUNDS=checks).communicate()[1]
    assert "refuses does not compile" in errors
    assert "may raise an exception" in errors


PAST_A_SLICE = """
import numpy as np
from tests.runtime.kernels import cell
try:
    print(cell(np.arange(6).reshape(3, 2)[:2], 2, 1))
except IndexError as error:
    print(error)
"""


def test_checked_and_unchecked_code_share_a_cache_and_stay_apart(probe):
    assert probe.run(PAST_A_SLICE, FIWA_CHECK_BOUNDS=0) == ("5", True)
    assert "cell has a wrong index" in probe.run(PAST_A_SLICE, FIWA_CHECK_BOUNDS=1)[0]
    assert probe.run(PAST_A_SLICE, FIWA_CHECK_BOUNDS=0) == ("5", False)


@pytest.mark.parametrize("package", ["numba", "llvmlite"])
def test_another_version_of_the_compiler_does_not_use_the_cache(probe, package):
    probe.run(KEPT)
    assert probe.run(FOUND)[0] == "b'b'"
    (other := probe.package.with_name(package)).mkdir()
    (other / "__init__.py").touch()
    (other / "_version.py").write_text("version = '0.1'")
    assert probe.run(FOUND)[0] == "None"


def test_another_llvmlite_is_an_error(probe):
    errors = probe.start(
        "import llvmlite; llvmlite.__version__ = '0.46.0'" + RUN_ONLY
    ).communicate()
    assert f"FiwaError: fiwa's compiled code needs llvmlite {LLVMLITE}, not 0.46.0" in errors[1]
    major, minor = LLVMLITE.split(".")
    wanted = f'"llvmlite>={LLVMLITE},<{major}.{int(minor) + 1}"'
    assert wanted in (Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8")


SIMD = np.show_config("dicts").get("SIMD Extensions", {}).get("found", ())


@pytest.mark.skipif(
    sys.platform != "linux" or "X86_V3" not in SIMD,
    reason="elsewhere LLVM loads the code, or tells the level of the CPU",
)
def test_code_that_is_kept_loads_without_llvm(probe):
    answer, _ = probe.run()
    assert probe.run(RUN + "assert 'llvmlite' not in sys.modules") == (answer, False)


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
