"""Notes, warnings and advice, as programs get them."""

import json

import pytest

from tests.samples import cut

LOG = "cost,mass\n1,4\n2,3\n3,5\n4,1\nnan,2\n9,9\n"


@pytest.mark.parametrize("quiet", ["", "-q"])
def test_stats_json_lists_the_remarks_of_all_steps(knnprune, save, quiet):
    save(LOG, "log.csv")
    flags = "-c cost,mass --where 'mass<9' --invalid drop -o a.jsonl --to csv"
    outcome = knnprune(f"prune log.csv -n 2 {flags} --stats-json - {quiet}")
    remarks = json.loads(outcome.out)["remarks"]
    assert [(each["kind"], each["code"]) for each in remarks] == [
        ("note", "filtered-rows"),
        ("warning", "invalid-rows-left-out"),
        ("advice", "dominated-rows"),
        ("warning", "misleading-extension"),
    ]
    assert [each["text"] in outcome.err for each in remarks] == [not quiet, True, True, True]
    assert outcome.codes == {each["code"] for each in remarks[bool(quiet) :]}


def test_a_table_that_is_converted_twice_warns_alike_each_time(read):
    solutions = read(b'[{"f1": 1, "f2": 2, "tag": "\\ud800"}, {"f1": 2, "f2": 1, "tag": "b"}]')
    first, second = [], []
    cut(solutions, to="parquet", warn=first.append)
    cut(solutions, to="parquet", warn=second.append)
    assert first == second
    assert len(first) == 1
    assert solutions.inputs.model.remarks == []
