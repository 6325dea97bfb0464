"""Dakota's tabular data, under a header such as `%eval_id interface cdv_1 obj_fn_1 obj_fn_2`."""

from ..tables.columns import Columns
from .producer import Producer, named_like


class Dakota(Producer):
    def objectives(self, columns: Columns) -> list[int]:
        return named_like(r"(?:obj|response)_fn_\d+", columns)

    def variables(self, columns: Columns) -> list[int]:
        return named_like(r"(?:cdv|ddriv|ddsiv|ddsrv)_\d+", columns)
