"""Kernels that are ours, and that we can always stop."""

import contextlib
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

import psutil
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager

from fishlib.simulation.workers import ONE_THREAD

# Imports and figures make many small objects, and by default Python keeps searching them for waste.
_FEWER_COLLECTIONS = "__import__('gc').set_threshold(50_000)"


class Kernels:
    """The kernels of one command. None outlives the `with` block."""

    def __init__(self, scratch: Path, environment: Mapping[str, str] = {}) -> None:
        self._environment = {**ONE_THREAD, **os.environ, **environment}
        self._environment["IPYTHONDIR"] = str(scratch / ".ipython")
        self._is_stopped = False
        self._started: list[int] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """Kill every kernel, and any workers that it started."""
        self._is_stopped = True
        descendants = psutil.Process().children(recursive=True)
        ours = [process for process in descendants if process.pid in self._started]
        for kernel in ours:
            with contextlib.suppress(psutil.Error):
                for process in [*kernel.children(recursive=True), kernel]:
                    with contextlib.suppress(psutil.Error):
                        process.kill()

    def manager(
        self, cwd: Path, told: Mapping[str, str], at_start: str = ""
    ) -> type[AsyncKernelManager]:
        """What starts a kernel in the folder `cwd`, with `told` added to its environment.

        The code `at_start` runs in it first, and leaves no cell in the notebook.
        """
        kernels, environment = self, {**self._environment, **told}

        class ThisPython(AsyncKernelManager):
            """A user's own `python3` kernel would otherwise win over this environment's."""

            @property
            def kernel_spec(self) -> KernelSpec:
                launch = ["-m", "ipykernel_launcher", "-f", "{connection_file}"]
                launch += ["--log-level=CRITICAL", f"--IPKernelApp.exec_lines={_FEWER_COLLECTIONS}"]
                launch += [f"--IPKernelApp.exec_lines={at_start}"] if at_start else []
                return KernelSpec(argv=[sys.executable, *launch])

            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                await super().start_kernel(**options | {"cwd": cwd, "env": environment})
                kernels._started.append(self.provisioner.pid)  # type: ignore[union-attr]
                if kernels._is_stopped:
                    kernels.__exit__()

        return ThisPython
