"""Settings shared by the tests and by nbval's runs of the notebooks."""

import gc
import os
import sys

import loky
import pytest
from hypothesis import settings

# The test processes share the cores, so neither they nor their kernels should start threads.
os.environ.update({f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")})

sys.modules.setdefault("rfc3987_syntax", None)  # as the command does: it takes seconds to load

gc.set_threshold(50_000)  # as in a run's kernels: figures make many small objects

collect_ignore = ["tests/saved"]  # samples, which nbval must not run

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=30, database=None)
settings.register_profile(
    "unshrunk", settings.get_profile("quick"), phases=["explicit", "generate"]
)
settings.load_profile("quick")


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """As many as `fishlib reproduce` uses. Unlike xdist, loky knows a container's share."""
    return min(loky.cpu_count(), 8)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    # nbval's kernels inherit this, so checking a notebook leaves the user's build/ alone.
    scratch = item.config.rootpath / "build" / "nbval"
    os.environ.setdefault("FISHLIB_OUT", str(scratch))
