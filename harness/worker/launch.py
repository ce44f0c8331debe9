"""Starts a worker, by path, in any environment: launch.py PACKAGE REQUESTS REPLIES SETTINGS.

The harness is imported under the name PACKAGE. That is not "chordalbench" when the environment
holds a chordalbench of its own to be measured.
"""

import importlib
import importlib.machinery
import importlib.util
import sys
from pathlib import Path

if __name__ == "__main__":
    package, requests, replies, settings = sys.argv[1:]
    spec = importlib.machinery.ModuleSpec(package, None, is_package=True)
    spec.submodule_search_locations = [str(Path(__file__).parents[2])]
    # An empty package stands in, so that its `__init__.py` is not run.
    sys.modules[package] = importlib.util.module_from_spec(spec)
    del sys.argv[1:]
    worker = importlib.import_module(f"{package}.harness.worker.main")
    worker.main(int(requests), int(replies), settings)
