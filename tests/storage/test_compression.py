"""Every byte of a compressed input is read, or it is an error."""

import random

import pyarrow as pa
import pytest

from knnprune_cli.errors import KnnpruneError
from knnprune_cli.storage.compression import compress
from knnprune_cli.storage.loading import open_source

FIRST, SECOND = b"cost,mass\n1,4\n2,3\n", b"3,2\n4,1\n"

every_codec = pytest.mark.parametrize("codec", ["gzip", "bzip2", "xz", "zstd"])


@pytest.fixture
def unpack(save):
    return lambda data, max_size=1 << 30: open_source(save(data, "packed"), max_size).whole()


@every_codec
def test_all_streams_are_read(unpack, codec):
    noise = random.Random(0).randbytes(40_000)  # is fed in several pieces
    zeros = bytes(2 << 20)  # comes out in several, and ends where one does
    contents = [b"", FIRST, noise, b"", zeros, SECOND]
    assert unpack(b"".join(compress(content, codec) for content in contents)) == b"".join(contents)


@pytest.mark.parametrize(("codec", "zeros"), [("xz", 4), ("xz", 40_000), ("gzip", 511)])
def test_legal_padding_ends_nothing(unpack, codec, zeros):
    data = compress(FIRST, codec) + bytes(zeros) + compress(SECOND, codec) + bytes(zeros)
    assert unpack(data) == FIRST + SECOND


@every_codec
@pytest.mark.parametrize("tail", [b"\n", SECOND, bytes(8) + SECOND, compress(SECOND, "gzip")[1:]])
def test_anything_else_behind_a_stream_is_an_error(unpack, codec, tail):
    with pytest.raises(KnnpruneError, match=f"damaged {codec} data"):
        unpack(compress(FIRST, codec) + tail)


@pytest.mark.parametrize(("codec", "zeros"), [("xz", 7), ("bzip2", 8), ("zstd", 8)])
def test_zeros_that_are_no_padding_are_an_error(unpack, codec, zeros):
    with pytest.raises(KnnpruneError, match="damaged"):
        unpack(compress(FIRST, codec) + bytes(zeros))


@every_codec
def test_a_later_stream_cut_anywhere_is_an_error(unpack, codec):
    first, second = compress(FIRST, codec), compress(SECOND, codec)
    for length in range(1, len(second)):
        with pytest.raises(KnnpruneError, match="damaged"):
            unpack(first + second[:length])


@every_codec
def test_no_flipped_bit_in_a_later_stream_changes_the_content(unpack, codec):
    first, second = compress(FIRST, codec), compress(SECOND, codec)
    outcomes = set()
    for place in range(len(second)):
        damaged = bytearray(second)
        damaged[place] ^= 1 << place % 8
        try:
            outcomes.add(unpack(first + damaged))
        except KnnpruneError:
            outcomes.add("refused")
    assert outcomes - {FIRST + SECOND} == {"refused"}  # Some bits, as of a time stamp, do not matter.


def test_zstd_with_the_widest_window(unpack):
    # What `zstd --long=31` makes of a pipe: no content size, a window of 2^(10 + 21), and here one raw block.
    header = b"\x28\xb5\x2f\xfd\x00" + bytes([21 << 3])
    last_block = (len(FIRST) << 3 | 1).to_bytes(3, "little") + FIRST
    assert unpack(header + last_block) == FIRST


def test_skippable_zstd_frames(unpack):
    skippable = b"\x50\x2a\x4d\x18\x04\0\0\0size"
    data = skippable + compress(FIRST, "zstd") + skippable + compress(SECOND, "zstd") + skippable
    assert unpack(data) == FIRST + SECOND


@pytest.mark.parametrize("content", [b"", FIRST])
def test_another_library_reads_our_zstd(content):
    packed = compress(content, "zstd")
    assert packed.startswith(b"\x28\xb5\x2f\xfd")
    assert pa.CompressedInputStream(pa.BufferReader(packed), "zstd").read() == content


@every_codec
def test_the_size_limit_counts_all_streams(unpack, codec):
    with pytest.raises(KnnpruneError, match="--max-size"):
        unpack(compress(bytes(600), codec) * 2, max_size=1000)
