"""Find the studies that the modules in `designs` list."""

import importlib
import pkgutil
import sys

from vbcore._archive import designs
from vbcore._studies import Study


def find_studies(*lists: str) -> dict[str, Study]:
    """Return, by name, the studies in these lists ("STUDIES", "LONG_STUDIES") of all designs."""
    found: dict[str, Study] = {}
    for entry in pkgutil.iter_modules(designs.__path__, f"{designs.__name__}."):
        module = importlib.import_module(entry.name)
        for study in (study for name in lists for study in getattr(module, name, ())):
            if found.setdefault(study.name, study) is not study:
                raise ValueError(f"two studies are named {study.name!r}; one is in {entry.name}")
    return found


def is_long(study: Study) -> bool:
    """Tell a long study from a short one, refusing one that no imported design lists."""
    # Only imported designs are searched, so that a notebook depends on no others.
    prefix = f"{designs.__name__}."
    modules = [module for name, module in list(sys.modules.items()) if name.startswith(prefix)]
    if any(study in getattr(module, "LONG_STUDIES", ()) for module in modules):
        return True
    if any(study in getattr(module, "STUDIES", ()) for module in modules):
        return False
    raise ValueError(
        f"study {study.name!r} is in neither STUDIES nor LONG_STUDIES of a module in "
        f"{designs.__name__}, so `make verify` would miss it"
    )
