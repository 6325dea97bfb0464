import pyarrow as pa

from knnprune_cli.tables.values.spelling import plain_values


def test_a_map_keeps_its_inner_lists_of_nulls_also_in_a_slice():
    kind = pa.map_(pa.string(), pa.list_(pa.null(), 2))
    maps = pa.array([[("a", [None, None])], None, [("b", [None, None]), ("c", [None, None])]], kind)
    assert plain_values(pa.chunked_array([maps, maps[1:]]))[2:] == [
        [["b", [None, None]], ["c", [None, None]]],
        None,
        [["b", [None, None]], ["c", [None, None]]],
    ]
