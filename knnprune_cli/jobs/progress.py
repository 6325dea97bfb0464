"""How a job tells what it is busy with."""

import os
from collections.abc import Callable, Sequence


class Progress:
    """Is told of each step that can take long. This one shows nothing; `report/` has one that does."""

    def begin(self, step: str) -> Callable[[float], None] | None:
        """Start a step, and so end the last. Return a listener for the share done, if anyone would see it."""
        return None

    def focus(self, subject: str) -> None:
        """Say what the coming steps work on, where there are several things: "file 3 of 20"."""

    def note_once(self, text: str) -> None:
        """Say something that cannot wait for the end of the work, unless it has been said before."""

    def end(self) -> None:
        """Leave the terminal to whatever is written next."""

    def begin_reading(self, sources: Sequence[str]) -> None:
        """Start the step of reading, unless from a pipe: its writer may be using the terminal for hours."""
        if all(os.path.isfile(0 if source == "-" else source) or os.path.isdir(source) for source in sources):
            self.begin("reading")
        else:
            self.end()


UNSEEN = Progress()
