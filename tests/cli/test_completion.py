import json
import os
import shlex

import pytest

from tests.support import posix_only

TABLE = "name,cost,mass,fuel use,$(x)\na,1,2,3,4\nb,2,1,3,4\n"


@pytest.fixture
def offered(knnprune, monkeypatch):
    """Return what bash is offered for the last word of a line, or for a new one after a space."""

    def offered(line):
        words = shlex.split(f"knnprune {line}")
        monkeypatch.setenv("_KNNPRUNE_COMPLETE", "complete_bash")
        monkeypatch.setenv("COMP_WORDS", shlex.join(words))
        monkeypatch.setenv("COMP_CWORD", str(len(words) - (not line.endswith(" "))))
        outcome = knnprune("")
        assert outcome.err == ""
        return list(filter(None, outcome.out.splitlines()))

    return offered


@pytest.mark.parametrize(
    ("line", "names"),
    [
        ("prune a.csv -c ", ["cost", "mass", r"fuel\ use", "auto"]),
        ("inspect a.csv --objectives m", ["mass"]),
        ("prune a.csv -n 5 -c cost,", ["cost,mass", r"cost,fuel\ use"]),
        ("prune a.csv -c cost,mass --maximize ", ["cost", "mass", "all"]),
        ("stats a.csv --minimize c", ["cost"]),
        ("compare a.csv --log m", ["mass"]),
        ("prune a.csv --group-by n", ["name"]),
        ("prune a.csv --skip-rows 1 -c ", ["2", "3", "4", "5", "auto"]),
        ("prune a.json --table ", ["south", "north"]),
        ("prune a.json --table south -c ", ["p", "q", "auto"]),
        ("prune missing.csv -c ", []),
        ("prune broken.xlsx -c ", []),
        ("prune - -c ", []),
        ("prune a.csv --where nonsense -c ", []),
    ],
)
def test_the_names_in_the_file_are_offered(offered, save, line, names):
    save(TABLE, "a.csv")
    save(b"PK\x03\x04 and no more", "broken.xlsx")
    save(json.dumps({"north": [{"u": 1, "v": 2}] * 3, "south": [{"p": 1, "q": 2}] * 4}), "a.json")
    assert offered(line) == names


def test_of_a_large_text_only_the_start_is_read(offered, save):
    save("cost,mass\n" + "1,2\n" * 100_000 + "9" * (17 << 20), "a.csv")
    assert offered("prune a.csv -c ") == ["cost", "mass", "auto"]


@posix_only
def test_a_pipe_is_never_opened(offered):
    os.mkfifo("rows.csv")
    assert offered("prune rows.csv -c ") == []
