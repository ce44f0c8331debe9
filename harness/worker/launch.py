"""Runs a module of this folder, by path, in any environment: launch.py PACKAGE MODULE ARGUMENTS.

The harness is imported under the name PACKAGE. That is not "chordalbench" when the environment
holds a chordalbench of its own to be measured.
"""

import importlib
import importlib.machinery
import importlib.util
import sys
from pathlib import Path

if __name__ == "__main__":
    package, module, *arguments = sys.argv[1:]
    spec = importlib.machinery.ModuleSpec(package, None, is_package=True)
    spec.submodule_search_locations = [str(Path(__file__).parents[2])]
    # An empty package stands in, so that its `__init__.py` is not run.
    sys.modules[package] = importlib.util.module_from_spec(spec)
    del sys.argv[1:]
    importlib.import_module(f"{package}.harness.worker.{module}").main(*arguments)
