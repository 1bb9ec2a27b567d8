"""Kernels that share the work of importing, which is most of a short run.

Each is still a process of its own. It is forked from one that has loaded the libraries and has
done nothing else, so no test can affect another.
"""

import gc
import multiprocessing
import os
import sys

LOADED = [
    "ipykernel.kernelapp",
    "h5netcdf",
    "h5py",
    "scipy.stats",
    "fishlib.compendium.library_tools",
    "fishlib.compendium.output.report",
    "matplotlib.backends.backend_svg",
    "matplotlib.pyplot",
]


def _be_a_kernel(arguments, folder, environment, has_own_group):
    """What `python -m ipykernel_launcher` does."""
    import matplotlib
    from ipykernel import kernelapp

    os.setsid()  # Jupyter interrupts a kernel's whole group of processes
    has_own_group.set()
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    matplotlib.rcParams["backend"] = "module://matplotlib_inline.backend_inline"
    gc.freeze()  # or each collection would copy the memory that is shared
    sys.argv[1:] = arguments
    kernelapp.launch_new_instance()


class WarmKernel:
    """Stands in for the `subprocess.Popen` that jupyter_client would make of `command`."""

    stdin = stdout = stderr = None

    def __init__(self, command, cwd=None, env=None, **_):
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(LOADED)
        has_own_group = context.Event()
        arguments = command[command.index("ipykernel_launcher") + 1 :]
        settings = (arguments, cwd or os.getcwd(), dict(env or os.environ), has_own_group)
        self._process = context.Process(target=_be_a_kernel, args=settings)
        self._process.start()
        assert has_own_group.wait(timeout=600), "the kernel did not start"
        self.pid = self._process.pid

    def poll(self):
        return self._process.exitcode

    def wait(self):
        self._process.join()
        return self.poll()

    def send_signal(self, number):
        os.kill(self.pid, number)

    def kill(self):
        self._process.kill()

    def terminate(self):
        self._process.terminate()
