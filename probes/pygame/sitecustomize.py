"""The way in: Python imports this file from PYTHONPATH before it runs the game."""
import importlib
import os
import sys


def _enter() -> None:
    folder = os.path.dirname(os.path.abspath(__file__))
    if "GABP_PROBE" in os.environ:
        if sys.version_info >= (3, 8):
            importlib.import_module("gabp_probe.start").start()
        else:
            sys.stderr.write("gabp-host: [engine] needs Python 3.8 or later.\n")
    sys.path[:] = [path for path in sys.path if os.path.abspath(path) != folder]
    # This file hides the sitecustomize that Python would have run.
    this = sys.modules.pop("sitecustomize")
    try:
        importlib.import_module("sitecustomize")
    except ImportError as error:
        if error.name != "sitecustomize":
            raise
    finally:
        sys.modules.setdefault("sitecustomize", this)


_enter()
