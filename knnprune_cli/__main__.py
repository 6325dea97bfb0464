"""`python -m knnprune_cli` is the `knnprune` command."""

from knnprune_cli.cli import main_and_exit

if __name__ == "__main__":
    main_and_exit()
