"""Ax's JSON snapshot. It scatters the results over serialized objects, so only Ax can make a table of it."""

from collections.abc import Mapping

from .producer import Producer

_EXPORTS = {
    "AxClient": "ax.service.ax_client.AxClient.load_from_json_file(FILE).get_trials_data_frame()",
    "Client": "ax.api.client.Client.load_from_json_file(FILE).summarize()",
}


class Ax(Producer):
    def refusal(self, document: Mapping[str, object]) -> str | None:
        if not {"_type", "experiment", "generation_strategy"}.issubset(document):
            return None
        # `_type` may name a subclass. Of the two clients, only the older one saves this setting.
        export = _EXPORTS["AxClient" if "_enforce_sequential_optimization" in document else "Client"]
        return (
            "is a snapshot of Ax, which holds no table of its trials;"
            f' export one in Python with {export}.to_csv("trials.csv", index=False)'
        )
