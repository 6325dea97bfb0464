"""The `knnprune` command: a module per subcommand, which parses options, calls a job and prints."""

from .entry import main, main_and_exit

__all__ = ["main", "main_and_exit"]
