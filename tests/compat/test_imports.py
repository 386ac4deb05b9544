"""Each function can be imported from a module of its own name, as in mlxtend."""

import subprocess
import sys

import pytest
from mlxtend import frequent_patterns

NAMES = [("frequent_patterns", name, name) for name in frequent_patterns.__all__]
NAMES += [("preprocessing", "transactionencoder", "TransactionEncoder")]


@pytest.mark.parametrize("step", [1, -1])
def test_the_order_of_imports_does_not_matter(step):
    lines = []
    for package, module, name in NAMES:
        start = f"from fiwa.compat.mlxtend.{package}"
        lines += [f"{start}.{module} import {name} as a", f"{start} import {name} as b"][::step]
        lines += [f"assert a is b and callable(a) and a.__name__ == {name!r}"]
    subprocess.run([sys.executable, "-c", "\n".join(lines)], check=True)
