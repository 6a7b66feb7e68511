import numpy as np
import pytest
from gnuradio import blocks, gr
from gnuradio.breath.errors import InputError
from gnuradio.breath.sources.raw_file import RawRecording
from gnuradio.breath.sources.recording import InputOptions
from support import recorded

TONE = 0.9 * np.exp(0.1j * np.arange(100_000))
PAIRS = TONE.view(float)
STORED = {
    "cf32": PAIRS.astype("<f4"),
    "ci16": np.round(PAIRS * 32768).astype("<i2"),
    "ci8": np.round(PAIRS * 128).astype("i1"),
    "cu8": np.round(PAIRS * 128 + 127.5).astype("u1"),
}


@pytest.mark.parametrize("name", STORED)
def test_every_type_reads_as_a_fraction_of_full_scale(tmp_path, name):
    STORED[name].tofile(tmp_path / f"tone.{name}")
    recording = RawRecording(tmp_path / f"tone.{name}", InputOptions(1e6))
    np.testing.assert_allclose(recorded(recording)[0], TONE, atol=0.006 if "8" in name else 3e-5)
    assert (recording.progress, recording.warnings) == (1, [])


def test_what_the_file_cannot_say_is_asked_for(tmp_path):
    STORED["ci16"].tofile(tmp_path / "tone.bin")
    with pytest.raises(InputError, match="--format"):
        RawRecording(tmp_path / "tone.bin", InputOptions(1e6))
    with pytest.raises(InputError, match="--samp-rate"):
        RawRecording(tmp_path / "tone.bin", InputOptions(format="ci16"))


@pytest.mark.parametrize(
    ("name", "data", "warning"),
    [
        ("cf32", np.array([0, np.inf, np.nan, 1], "<f4").tobytes(), "2 values are NaN or infinite"),
        ("ci16", np.array([0, 32767, -32768, 1], "<i2").tobytes(), "50.0% of the values are clip"),
        ("ci16", bytes(9), "the file ends inside a sample"),
    ],
)
def test_damage_is_reported(tmp_path, name, data, warning):
    (tmp_path / "x").write_bytes(data)
    recording = RawRecording(tmp_path / "x", InputOptions(1e6, format=name))
    assert len(recorded(recording)[0]) == 2
    assert [text[: len(warning)] for text in recording.warnings] == [warning]


@pytest.mark.parametrize("name", STORED)
def test_the_block_plays_what_the_chunks_hold(tmp_path, name):
    stored = STORED[name].copy()
    stored[:500] = np.inf if name == "cf32" else np.iinfo(stored.dtype).max
    stored.tofile(tmp_path / "x")
    played, read = (RawRecording(tmp_path / "x", InputOptions(1e6, format=name)) for _ in "ab")
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    graph.connect(played.block(), sink)
    graph.run()
    np.testing.assert_array_equal(sink.data(), recorded(read)[0])
    assert (played.progress, len(played.warnings)) == (1, 1)
    assert played.warnings == read.warnings
