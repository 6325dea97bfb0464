"""What the page's file holds. These tests need no browser."""

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.support import sphere, write_csv

from .support import content_of, make_page


def test_a_million_rows_make_a_page_under_10_mb_even_if_all_are_kept(tmp_path):
    np.save(source := tmp_path / "a.npy", points := sphere(1_000_000, 2))
    path = make_page(source, "prune", f"-n 100% -o {tmp_path / 'kept.npy'}")
    content = content_of(path)
    assert path.stat().st_size < 10_000_000
    assert 5_000 <= len(content["rows"]) < content["methods"][0]["keptCount"]
    assert np.ptp(content["input"], axis=0).tolist() == np.ptp(points, axis=0).tolist()
    assert all(row["values"] == points[row["number"]].tolist() for row in content["rows"])


def test_long_cells_leave_room_for_fewer_rows(tmp_path):
    source = tmp_path / "a.csv"
    source.write_text("f1,f2,log\n" + "".join(f"{i},{-i},{'<' * 5_000}\n" for i in range(300)))
    path = make_page(source, "prune", f"-n 100% -o {tmp_path / 'kept.csv'}")
    assert 8_000_000 < path.stat().st_size < 10_000_000
    assert 100 < len(content_of(path)["rows"]) < 300


@pytest.mark.parametrize(
    ("header", "terms"),
    [
        ("cost;mass (kg);a,b", ["cost", "mass (kg)", "a,b"]),
        ("f*;f[1];$x", ["f*", "f[1]", "3"]),
        ("a<b;it's;x=1", ["1", "it's", "3"]),
        ("%PATH%;`id`;a\\b", ["1", "2", "3"]),
        ("twin;twin;Twin", ["1", "2", "Twin"]),
        ("3;1-2;", ["1", "2", "3"]),
    ],
)
def test_flags_name_a_column_by_position_where_its_name_will_not_do(tmp_path, header, terms):
    (source := tmp_path / "a.csv").write_text(f"{header}\n1;2;3\n3;2;1\n")
    content = content_of(make_page(source, "prune", "-n 2 -c 1-3 --header --delimiter ';'"))
    assert [axis["term"] for axis in content["axes"]] == terms


def test_columns_without_names_go_by_position(tmp_path):
    (source := tmp_path / "a.txt").write_text("9 1 2\n9 2 1\n")
    content = content_of(make_page(source, "prune", "-n 2 -c 3,2"))
    assert [(axis["label"], axis["term"]) for axis in content["axes"]] == [
        ("column 3", "3"),
        ("column 2", "2"),
    ]
    assert content["headings"] == ["column 1", "column 2", "column 3"]


def test_axes_find_their_columns_after_a_list_that_is_spread_only_in_the_kept_rows(tmp_path):
    table = pa.table({"path": [[1, 2, 3], [1], [1, 2], [4, 5, 6]], "f1": [0, 1, 2, 3], "f2": [3, 2, 1, 0]})
    pq.write_table(table, source := tmp_path / "a.parquet")
    content = content_of(make_page(source, "prune", "-n 2 -c f1,f2"))
    assert [content["headings"][axis["column"]] for axis in content["axes"]] == ["f1", "f2"]


def test_the_same_run_gives_the_same_file(tmp_path):
    write_csv(source := tmp_path / "a.csv", sphere(2_500))
    first = make_page(source, "prune", "-n 5").read_bytes()
    assert make_page(source, "prune", "-n 5").read_bytes() == first


def test_fields_of_a_struct_can_be_axes(tmp_path):
    scores = [{"cost": 1.0, "mass": 2.0}, {"cost": 2.0, "mass": 1.0}]
    pq.write_table(pa.table({"name": ["a", "b"], "scores": scores}), source := tmp_path / "a.parquet")
    content = content_of(make_page(source, "prune", "-n 2 -c scores"))
    first = content["rows"][0]
    assert [float(first["cells"][axis["column"]]) for axis in content["axes"]] == first["values"] == [1, 2]


def test_a_page_shows_the_input_that_is_replaced_in_place(tmp_path):
    (source := tmp_path / "a.csv").write_text("f1,f2\n" + "".join(f"{i},{-i}\n" for i in range(100_000)))
    content = content_of(make_page(source, "prune", "-n 2 -m fps --in-place"))
    assert [row["cells"] for row in content["rows"]] == [["0", "0"], ["99999", "-99999"]]
    assert source.read_text() == "f1,f2\n0,0\n99999,-99999\n"
