"""SMAC must be able to load a pruned `runhistory.json`, and to save it again."""

import json
from pathlib import Path

import pytest

from tests.formats.test_json_objectives import as_list, as_record, run_history

pytestmark = pytest.mark.parametrize("trial", [as_list, as_record])


def loaded(path):
    return json.loads(Path(path).read_text(encoding="utf-8"))


def configurations(history):
    numbers = [each[0] if isinstance(each, list) else each["config_id"] for each in history["data"]]
    return [(history["configs"][str(at)], history["config_origins"][str(at)]) for at in numbers]


@pytest.mark.parametrize(("flags", "counts"), [("", [3, 3, 0]), ("--annotate", [15, 14, 1])])
def test_the_counts_are_those_of_the_written_trials(knnprune, save, trial, flags, counts):
    history = run_history(trial)
    save(json.dumps(history, indent=2), "a.json")
    assert "warning" not in knnprune(f"prune a.json -n 3 -o b.json {flags}").err
    written = loaded("b.json")
    assert written["stats"] == dict(zip(("submitted", "finished", "running"), counts, strict=True))
    assert written["configs"] == history["configs"]


def test_merged_trials_keep_their_configurations(knnprune, save, trial):
    ours, theirs = run_history(trial), run_history(trial)
    theirs["configs"] |= {"4": {"depth": 99}, "5": ours["configs"]["9"], "6": {"depth": 98}}
    theirs["config_origins"]["4"] = "Local Search"
    save(json.dumps(ours), "a.json")
    save(json.dumps(theirs), "b.json")
    knnprune("prune a.json b.json -n 100% -o c.json")
    written = loaded("c.json")
    assert configurations(written) == configurations(ours)[3:] + configurations(theirs)[3:]
    assert list(written["configs"]) == [str(number) for number in range(1, 18)]
    assert written["stats"] == {"submitted": 24, "finished": 24, "running": 0}
