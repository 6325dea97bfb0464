"""What is written from the MOEA Framework's result files is what its ResultFileReader takes."""

import pytest

from tests.samples import codes_of, cut, notes_on

HEADER = "# Version=5\n# NumberOfVariables=1\n# NumberOfObjectives=2\n# NumberOfConstraints=0\n"
WHOLE = HEADER + "//NFE=1\n0 1 9\n0 2 8\n#\n//NFE=2\n0 3 7\n#\n"
KILLED = HEADER + "//NFE=3\n0 4 6\n#\n//NFE=4\n0 5 5\n"
EMPTY = HEADER + "//NFE=5\n#\n//NFE=6\n#\n"
LATE = EMPTY + "//NFE=7\n0 6 4\n#\n"
ENTRIES = {
    WHOLE: [("1", 2), ("2", 1)],
    KILLED: [("3", 1), ("4", 1)],
    KILLED.rstrip(): [("3", 1), ("4", 1)],
    EMPTY: [("5", 0), ("6", 0)],
    LATE: [("5", 0), ("6", 0), ("7", 1)],
    WHOLE + "//NFE=8\n": [("1", 2), ("2", 1), ("8", 0)],
    WHOLE.replace("#\n", "#\n\n"): [("1", 2), ("2", 1)],
}


def entries(data):
    """Each entry's NFE and size. Only # ends an entry, and any line that is no solution ends the file."""
    found, properties, size = [], [], 0
    for line in data.decode().splitlines():
        if line.startswith("#"):
            found += [(",".join(properties), size)] if properties or size else []
            properties, size = [], 0
        elif line.startswith("//"):
            properties.append(line.removeprefix("//NFE="))
        elif len(line.split()) == 3:
            size += 1
        else:
            break
    return found


@pytest.mark.parametrize("first", ENTRIES, ids=range(len(ENTRIES)))
def test_every_entry_is_read_back(read, first):
    assert entries(cut(read(first), per_set=True)) == ENTRIES[first]
    for second, expected in ENTRIES.items():
        assert entries(cut(read(first, second), per_set=True)) == ENTRIES[first] + expected


@pytest.mark.parametrize("first", ENTRIES, ids=range(len(ENTRIES)))
def test_pooled_rows_are_one_entry(read, first):
    for second in [LATE, KILLED] + ([] if first == EMPTY else ["0 7 3\n"]):
        solutions = read(first, second)
        assert [size for _, size in entries(cut(solutions))] == [len(solutions.points)]


def test_an_unfinished_entry_gets_a_note(read):
    assert notes_on(read(WHOLE)) == []
    assert codes_of(read(KILLED)) == ["unfinished-set"]
    assert "line 9: " in notes_on(read(KILLED))[0]
    assert "may be cut short" in notes_on(read(KILLED.rstrip()))[0]


def test_a_file_with_properties_and_no_header_is_closed_between_inputs(read):
    written = cut(read("//NFE=1\n0 1 9\n", "//NFE=2\n0 2 8\n#\n"), per_set=True)
    assert entries(written) == [("1", 1), ("2", 1)]
