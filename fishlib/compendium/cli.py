"""The `fishlib` script of a 0.1.0 installation calls this name, even after a `git pull`."""

from fishlib.command.cli import main as main
