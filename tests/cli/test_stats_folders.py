"""`stats FOLDER` passes over the files that `batch` would."""

import json
from pathlib import Path

import pytest

SETTINGS = ['{"seed": 1}', '{"rates": [0.1, 0.2], "sizes": [32, 64]}']


def folder_with(settings):
    Path("runs").mkdir()
    Path("runs/config.json").write_text(settings)


@pytest.mark.parametrize("settings", SETTINGS)
@pytest.mark.parametrize("flags", ["", "--against all", "--against runs/a.csv"])
def test_settings_beside_the_runs_get_a_warning_and_no_line(knnprune, settings, flags):
    folder_with(settings)
    Path("runs/a.csv").write_text("cost,mass\n1,2\n2,1\n")
    Path("runs/z.json").write_text(json.dumps([{"cost": at, "mass": 3 - at} for at in range(4)]))
    outcome = knnprune(f"stats runs --json {flags}")
    names = [Path(line["file"]).name for line in json.loads(outcome.out)]
    assert names == ["a.csv", "z.json"]
    assert f"warning: passed over {Path('runs/config.json')}: " in outcome.err


def test_a_folder_of_nothing_but_settings_is_an_error(knnprune):
    folder_with(SETTINGS[0])
    assert "every file was passed over" in knnprune("stats runs", status=1).err


def test_a_file_that_must_be_a_run_is_not_passed_over(knnprune):
    folder_with(SETTINGS[0])
    Path("runs/a.csv").write_text("cost,mass\n1,2\n2,oops\n3,0\n")
    assert "oops" in knnprune("stats runs -c cost,mass", status=1).err.splitlines()[-1]
    assert "passed over" not in knnprune("stats runs/config.json", status=1).err
