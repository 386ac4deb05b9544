"""Running Numba in child processes, where it cannot harm this one.

A child can be killed at Ctrl-C, may abort for want of memory, and is given settings of its own.
"""

from __future__ import annotations

import json
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from types import FunctionType
from typing import Any

from fiwa_runtime.errors import LimitError
from fiwa_runtime.native.sources import CHECKS_BOUNDS, digest_of, ingredients
from fiwa_runtime.threads import cores

MOST_CHILDREN = 2
"""The search takes about as long as all the other kernels together."""

_SETTINGS = {
    "NUMBA_OPT": "0",
    "NUMBA_CPU_NAME": "generic",
    "NUMBA_DISABLE_JIT": "0",
    "OPENBLAS_NUM_THREADS": "1",
    "FIWA_CHECK_BOUNDS": str(int(CHECKS_BOUNDS)),
}


def translated(kernels: Sequence[Callable[..., Any]]) -> dict[str, bytes | str]:
    """Under each kernel's digest, its bitcode or else the reason that it has none."""
    shares: list[list[Callable[..., Any]]] = [[] for _ in range(min(cores(), MOST_CHILDREN))]
    for kernel in sorted(kernels, key=_size, reverse=True):
        min(shares, key=lambda share: sum(map(_size, share))).append(kernel)
    with ExitStack() as stack:
        children = []
        for share in filter(None, shares):
            children.append(stack.enter_context(_start(share)))
            stack.callback(children[-1].kill)
        return {name: answer for child in children for name, answer in _answers(child).items()}


def _size(kernel: Callable[..., Any]) -> int:
    used = ingredients(kernel).values()
    return sum(len(value.__code__.co_code) for value in used if isinstance(value, FunctionType))


def _start(kernels: list[Callable[..., Any]]) -> subprocess.Popen[bytes]:
    wanted = {digest_of(kernel): (kernel.__module__, kernel.__name__) for kernel in kernels}
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    return subprocess.Popen(
        [sys.executable, "-P", "-m", f"{__package__}.translate", json.dumps(wanted)],
        env=inherited | _SETTINGS | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    )


def _answers(child: subprocess.Popen[bytes]) -> dict[str, bytes | str]:
    output, errors = child.communicate()
    if child.returncode:
        lines = errors.decode(errors="replace").strip().splitlines() or ["no message"]
        raise LimitError(
            f"the compiler stopped with status {child.returncode} ({lines[-1][:200]}): "
            "it needs Numba, and about 700 MB of memory"
        )
    return pickle.loads(output)  # type: ignore[no-any-return]
