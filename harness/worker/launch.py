"""Starts a worker, by path, in any environment: launch.py REQUESTS REPLIES SETTINGS.

The harness is imported under the name that the settings give. That is another than chordalbench
when the environment holds a chordalbench of its own to be measured.
"""

import importlib
import importlib.machinery
import importlib.util
import json
import sys
from pathlib import Path

if __name__ == "__main__":
    requests, replies, settings = map(json.loads, sys.argv[1:])
    package = settings["package"]
    spec = importlib.machinery.ModuleSpec(package, None, is_package=True)
    spec.submodule_search_locations = [str(Path(__file__).parents[2])]
    sys.modules[package] = importlib.util.module_from_spec(spec)
    del sys.argv[1:]
    importlib.import_module(f"{package}.harness.worker.main").main(requests, replies, settings)
