"""COCO's bi-objective archives, which start with `% function evaluation | 2 objectives | 5 variables`."""

import re

from .producer import Declaration, Producer, numbered

_HEADER = r"% ?function eval\w* \| (\d{1,6}) objectives(?: \| (\d{1,6}) variables)?"


class Coco(Producer):
    def declaration(self, comments: list[str]) -> Declaration | None:
        match = next(filter(None, (re.match(_HEADER, each) for each in comments)), None)
        if match is None or not int(match[1]):
            return None
        f, x = numbered("f", int(match[1])), numbered("x", int(match[2] or 0))
        return Declaration("COCO", f, [["evaluation", *f, *x]], open_ended=True)
