"""Which tables a JSON document has, how they are named in messages, and advice that can be pasted."""

import json
import re
import sys

import pytest

from knnprune_cli.errors import KnnpruneError
from knnprune_cli.tables.choice import SeveralTablesError
from tests.formats.test_json import ALL, LAYOUTS, SOME, buried, columns, points, records
from tests.samples import cut

STUDY = {"bounds": [[0, 1], [0, 2]], "hv_history": [[1, 2]] * 9, "a": records(SOME), "b": points(ALL)}


def table_of(read, document, **options):
    return read(json.dumps(document), **options).inputs.model


def test_all_tables_are_candidates_and_the_likeliest_are_first(read):
    with pytest.raises(SeveralTablesError) as caught:
        read(json.dumps(STUDY))
    expected = [("b", 4, 2), ("a", 3, 2), ("hv_history", 9, 2), ("bounds", 2, 2)]
    assert [each[:3] for each in caught.value.candidates] == expected
    assert [each[:3] for each in table_of(read, STUDY, table="a").tables_in_file()] == expected


@pytest.mark.parametrize(
    ("asked", "name", "rows"),
    [
        (None, "runs.*.front", 7),
        ("runs.0", "runs.0.front", 4),
        ("runs.-1.front", "runs.1.front", 3),
        ("runs.*.front", "runs.*.front", 7),
    ],
)
def test_the_table_that_is_taken_is_listed_under_its_name(read, asked, name, rows):
    table = table_of(read, {"runs": [{"front": points(ALL)}, {"front": points(SOME)}]}, table=asked)
    assert table.table_name == name
    assert [each[:3] for each in table.tables_in_file() if each.name == name] == [(name, rows, 2)]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_name_of_a_table_takes_it_again(read, layout):
    document = buried(LAYOUTS[layout](ALL))
    first = table_of(read, document)
    again = table_of(read, document, table=first.table_name)
    assert (again.columns.names, again.how_read()) == (first.columns.names, first.how_read())


def test_how_a_table_was_read(read):
    assert table_of(read, records(ALL)).how_read() == {"layout": "records", "encoding": "utf-8"}
    assert table_of(read, LAYOUTS["pymoo"](ALL)).how_read()["cut together"] == "F, X, CV"
    assert table_of(read, LAYOUTS["named matrix"](ALL)).how_read()["header"] == "objective_names"


def test_long_names_are_whole(read):
    key = "optimization_results_by_algorithm_and_by_problem"
    with pytest.raises(KnnpruneError, match=rf"'{key}.nsga2' \(4 × 2\), '{key}.moead' \(3 × 2\)"):
        read(json.dumps({key: {"nsga2": records(ALL), "moead": records(SOME)}}))


def test_a_list_that_is_cut_short_points_to_inspect(save, refused):
    save(json.dumps({f"run{at}": records(ALL) for at in range(15)}), "my runs.json")
    assert "and 3 more (knnprune inspect 'my runs.json' lists all)" in refused("prune 'my runs.json' -n 2", 1)


@pytest.mark.parametrize(
    "make",
    [
        lambda north, south: {"seed": 1, "north": records(north), "south": records(south)},
        lambda north, south: {"by_site": {"north": points(north), "south": points(south)}},
        lambda north, south: {"north": {"front": records(north)}, "south": {"front": records(south)}},
        lambda north, south: {"north": columns(north), "south": columns(south)},
    ],
)
def test_a_front_per_key_is_pruned_as_advised_and_the_keys_are_carried(save, knnprune, refused, make):
    save(json.dumps(make(ALL, SOME)), "a.json")
    flags = re.search(r"--table \S+ --per-set", refused("prune a.json -n 2", 1))[0]
    assert json.loads(knnprune(f"prune a.json -n 2 {flags}").out) == make([0, 3], [0, 3])
    for inputs, prefix in ("a.json", ""), ("a.json a.json", "a.json:"):
        lines = knnprune(f"prune {inputs} -n 2 {flags} --source-column site --to jsonl").out.splitlines()
        sites = [json.loads(line)["site"] for line in lines]
        assert sites[:4] == [f"{prefix}north"] * 2 + [f"{prefix}south"] * 2


def test_the_work_for_a_front_per_key_grows_with_the_keys(read):
    def calls(keys):
        text, events = json.dumps({"scenarios": {f"s{key}": points(ALL) for key in range(keys)}}), []
        sys.setprofile(lambda _frame, event, _argument: events.append(event))
        try:
            cut(read(text, table="scenarios.*"), [0], per_set=True)
        finally:
            sys.setprofile(None)
        return events.count("call")

    calls(2)  # loads the modules
    assert calls(200) < 4.5 * calls(50)


def test_a_front_of_one_row_does_not_hinder_the_advice(read):
    with pytest.raises(SeveralTablesError, match=re.escape("--table '*' --per-set")):
        read(json.dumps({"a": records(ALL), "b": records([0]), "c": records(SOME)}))


@pytest.mark.parametrize(
    "others", [{"seeds": [1, 2]}, {"bounds": [[0, 1], [0, 2]]}, {"c": [{"u": 1, "v": 2}, {"u": 2, "v": 1}]}]
)
def test_sets_are_not_advised_where_they_would_take_other_data(read, others):
    with pytest.raises(SeveralTablesError, match=r"picks one$"):
        read(json.dumps({"a": records(ALL), "b": records(SOME), **others}))
