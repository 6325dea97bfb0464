"""A large text file stays on disk. It reads as it would in memory, and may grow but not change meanwhile."""

import tracemalloc

import numpy as np
import pytest

from knnprune_cli.errors import KnnpruneError
from knnprune_cli.formats.text import content, encoding, lines
from knnprune_cli.jobs.reading import read_solutions
from knnprune_cli.storage import loading
from knnprune_cli.tables.options import ReadOptions
from tests.formats.test_dialects import SPELLINGS
from tests.samples import CSV, FRONT, cut, rows


@pytest.fixture
def every_file_is_large(monkeypatch):
    monkeypatch.setattr(loading, "_SMALL_FILE_BYTES", 0)
    monkeypatch.setattr(encoding, "MOST_BYTES_HELD", 0)


@pytest.fixture
def tiny_blocks(every_file_is_large, monkeypatch):
    for module in (content, encoding, lines):
        monkeypatch.setattr(module, "BLOCK_BYTES", 7)
    monkeypatch.setattr(content, "_PAGE_BYTES", 16)


@pytest.mark.usefixtures("tiny_blocks")
class TestOnDisk:
    @pytest.mark.parametrize(("text", "names"), SPELLINGS.values(), ids=SPELLINGS)
    def test_spelling(self, read, text, names):
        solutions = read(text, threads=False)
        assert (solutions.points.tolist(), solutions.objectives) == (FRONT, names)
        assert cut(solutions) == text.encode()
        assert read(cut(solutions, [1, 3]), threads=False).points.tolist() == FRONT[1::2]

    @pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
    def test_encoding(self, read, codec):
        data = ("cost,mass,note\n" + rows("{},{},Größe €\n")).encode(codec)
        assert cut(read(data)) == data

    @pytest.mark.parametrize("to", [None, "parquet"])
    @pytest.mark.parametrize("changed", [CSV.replace("400.5", "400.6"), CSV.replace("1.5", "1.6"), CSV[:-9]])
    def test_a_change_between_the_passes_is_an_error(self, save, changed, to):
        solutions = read_solutions([save(CSV, "a.csv")], ReadOptions())
        save(changed, "b.csv").replace(solutions.inputs.name)
        with pytest.raises(KnnpruneError, match="changed while it was being read"):
            cut(solutions, [0], to=to)

    def test_appended_rows_do_no_harm(self, save):
        solutions = read_solutions([save(CSV, "a.csv")], ReadOptions())
        save(CSV + "7,7\n", "a.csv")
        assert cut(solutions) == CSV.encode()

    def test_a_row_that_was_half_written_is_never_kept(self, save):
        solutions = read_solutions([save(CSV[:-3], "a.csv")], ReadOptions())
        save(CSV, "a.csv")
        assert cut(solutions, [0]) == b"cost,mass\n1.5,40.25\n"
        with pytest.raises(KnnpruneError, match="changed"):
            cut(solutions, [3])


def test_a_file_that_has_grown_is_not_replaced(save):
    path = save(CSV, "a.csv")
    solutions = read_solutions([path], ReadOptions())
    save(CSV + "7,7\n", "a.csv")
    with pytest.raises(KnnpruneError, match="is not replaced"):
        cut(solutions, path=path)


@pytest.mark.usefixtures("every_file_is_large")
def test_memory_follows_the_objectives(save):
    path = save("f1,f2,note\n" + rows("{},{}," + "x" * 2000 + "\n") * 5000)
    tracemalloc.start()
    kept = cut(read_solutions([path], ReadOptions(threads=False)), np.arange(0, 20_000, 500))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert kept.count(b"\n") == 41
    assert peak < path.stat().st_size / 3
