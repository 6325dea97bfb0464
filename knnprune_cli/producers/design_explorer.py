"""Design Explorer and Colibri, whose columns are named `in:width` and `out:cost`."""

from ..tables.columns import Columns
from .producer import Producer, named_like


class DesignExplorer(Producer):
    def objectives(self, columns: Columns) -> list[int]:
        return [at for at in named_like("out:.+", columns) if columns.numeric[at]]

    def variables(self, columns: Columns) -> list[int]:
        return named_like("in:.+", columns)
