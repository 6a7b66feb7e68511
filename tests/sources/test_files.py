"""What holds for every format."""

import io
import os
import tracemalloc
import warnings

import edfio
import numpy as np
import pytest
from capture_bytes import capture, nexmon_payload, pcapng, random_csi
from gnuradio.breath import Chunk, InputError, InputOptions, PacketLayout, open_recording
from gnuradio.breath.sources.captures import PARSERS
from gnuradio.breath.sources.npy_file import PacketWriter
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat, wavfile


def write_sample(name, path, scale=1):
    """A sound file of some format, with `scale` times the least length."""
    t = np.arange(100 * scale) / 50
    x, csi = np.sin(t), np.resize(random_csi(7, 4, 2), (len(t), 4, 2))
    with path.open("wb") as file:
        match name:
            case "nexmon":
                data = capture(name, range(0, 8000, 1000))
                file.write(data[:24] + data[24:] * scale)
            case _ if name in PARSERS:
                file.write(capture(name, range(0, 8000, 1000)) * scale)
            case "pcapng":
                file.write(pcapng((n, nexmon_payload(random_csi(64))) for n in range(4)) * scale)
            case "csv":
                np.savetxt(file, np.c_[t, x], "%.3f", ",", header="time_s,x", comments="")
            case "dated":
                file.writelines(b"4/3/25 9:00:%05.2f+01:00;%d,5\n" % (s, s) for s in t)
            case "wav":
                wavfile.write(file, 50, np.c_[x, x])
            case "mat" | "mat6":
                savemat(file, {"t": t, "run": {"iq": np.c_[x, x]}}, do_compression=name == "mat")
            case "edf":
                edfio.Edf([edfio.EdfSignal(x, 50)], annotations=[]).write(data := io.BytesIO())
                file.write(data.getvalue())
            case "npz":
                np.savez_compressed(file, time_s=t, csi=csi)
            case "npy":
                with PacketWriter(path, PacketLayout(4, 2)) as writer:
                    writer.write(Chunk((csi, t)))
    return path


NAMES = [*PARSERS, "pcapng", "csv", "dated", "wav", "mat", "mat6", "edf", "npz", "npy"]


def check_read_or_refused(path):
    """The only allowed failure is an InputError, and what is read keeps its layout's promises."""
    try:
        with warnings.catch_warnings(action="error", category=RuntimeWarning):
            recording, last_s = open_recording(path), 0
            for streams, lost in recording.chunks():
                assert len(streams) == len(recording.layout.ports)
                assert lost >= 0
                assert len({len(stream) for stream in streams}) == 1
                assert not any(np.isinf(stream).any() for stream in streams)
                if isinstance(recording.layout, PacketLayout) and len(streams[1]):
                    assert streams[0].shape[1] == recording.layout.width
                    assert (np.diff(streams[1], prepend=last_s) >= 0).all()
                    last_s = streams[1][-1]
    except InputError as error:
        assert str(error)


PATCHES = st.sampled_from([b"\xff" * 4, bytes(4), b"\x7f", b"-", b"9e99", b"\n"]) | st.binary(max_size=8)
EDITS = st.lists(st.tuples(st.integers(0, 600) | st.integers(0, 9000), st.integers(0, 8), PATCHES), max_size=4)


@pytest.fixture(scope="module", params=NAMES)
def sample(request, tmp_path_factory):
    path = write_sample(request.param, tmp_path_factory.mktemp("sample") / "file")
    assert sum(len(chunk.streams[0]) for chunk in open_recording(path).chunks()) >= 4
    return path, path.read_bytes()


@given(edits=EDITS, cut=st.integers(0, 9000))
def test_a_damaged_file_is_read_or_refused(sample, edits, cut):
    path, data = sample
    for at, length, patch in edits:
        at %= len(data)
        data = data[:at] + patch + data[at + length :]
    path.write_bytes(data[: len(data) - cut % len(data)])
    check_read_or_refused(path)


def peak_bytes(path):
    tracemalloc.start()
    try:
        for _ in open_recording(path).chunks():
            pass
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("name", "scale"),
    [("intel5300", 500), ("esp32", 200), ("csv", 800), ("wav", 800), ("mat", 800), ("npz", 250)],
)
def test_memory_does_not_grow_with_the_file(tmp_path, name, scale):
    short, long = (peak_bytes(write_sample(name, tmp_path / "file", n * scale)) for n in (1, 4))
    assert long < 1.3 * short


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "empty"), (np.random.default_rng(0).bytes(5000), "not known"), (b"\x1f\x8b\0", "gzip")],
    ids=["empty", "noise", "gzip"],
)
def test_what_is_no_recording_is_refused_by_name(opened, content, cause):
    with pytest.raises(InputError, match=f"recording: .*{cause}"):
        opened(content)


def test_what_is_no_file_is_refused_without_waiting(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for name, cause in (("pipe", "not a regular"), ("", "not a regular"), ("gone", "No such")):
        with pytest.raises(InputError, match=cause):
            open_recording(tmp_path / name)


def test_a_file_for_another_sensor_is_told_so(tmp_path):
    with pytest.raises(InputError, match=r"format is wav.*--sensor"):
        open_recording(write_sample("wav", tmp_path / "file"), formats=("npz",))


@pytest.mark.parametrize("wrong", [*PARSERS, "csv", "wav", "mat", "edf", "npy", "flac"])
def test_a_wrong_format_option_is_refused(tmp_path, wrong):
    with pytest.raises(InputError):
        open_recording(write_sample("npz", tmp_path / "file"), InputOptions(format=wrong))
