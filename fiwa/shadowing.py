"""A clear error when a user's own `mining.py` or `series.py` hides one of fiwa's packages."""

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

PACKAGES = ("fiwa_runtime", "semiring", "series", "automata", "mining")


def refuse_shadowed_packages() -> None:
    """Raise ImportError, naming the file, if Python would import it in place of our package."""
    installed = Path(__file__).resolve().parent.parent
    for name in PACKAGES:
        spec = find_spec(name)
        if spec is None:
            continue  # a broken install, which Python's own error describes well enough
        folders = [Path(folder).resolve() for folder in spec.submodule_search_locations or ()]
        if installed / name in folders:
            continue
        if name == "automata" and any((folder / "fa").is_dir() for folder in folders):
            # automata-lib, installed elsewhere. Its modules and ours have different names.
            import_module(name).__path__.append(str(installed / name))
            continue
        raise ImportError(
            f"{spec.origin or folders[0]} hides fiwa's package {name!r}: rename it, "
            "or run from another folder"
        )
