import zlib

import numpy as np
import pytest
from gnuradio import blocks, breath, gr
from support import gr_breath


def spectra(fft_size=256, prefix=64, guard=24):
    shape = breath.OfdmFormat(fft_size, prefix, guard)
    symbols = breath.ofdm_sounding(shape).reshape(-1, fft_size + prefix)
    return symbols, np.fft.fft(symbols[:, prefix:]), shape.subcarriers


@pytest.mark.parametrize("shape", [(256, 64, 24), (64, 16, 6), (96, 7, 1), (4096, 1024, 400)])
def test_symbols_have_their_prefix_guards_and_dc_null(shape):
    fft_size, prefix, guard = shape
    symbols, bins, used = spectra(*shape)
    assert symbols.size <= 65_536
    np.testing.assert_array_equal(symbols[:, :prefix], symbols[:, -prefix:])
    edge = fft_size // 2 - guard
    assert list(used) == [k for k in range(-edge, edge + 1) if k]
    size = abs(bins) / abs(bins[0, 1])
    np.testing.assert_allclose(size[:, used], 1, atol=1e-4)
    np.testing.assert_allclose(np.delete(size, used, axis=1), 0, atol=1e-4)


def test_peaks_are_low_also_between_the_samples():
    _, bins, _ = spectra()
    wide = np.hstack([bins[:, :128], np.zeros((len(bins), 7 * 256)), bins[:, 128:]])
    power = abs(np.fft.ifft(wide)) ** 2
    assert 10 * np.log10(power.max() / power.mean()) < 7.5  # random symbols reach about 10
    assert abs(breath.ofdm_sounding()).max() <= 0.8 + 1e-6


def test_the_values_are_those_of_the_first_release():
    """Stored recordings and transmitters in the field depend on them."""
    _, bins, used = spectra()
    eighths = np.round(np.angle(bins[:, used]) / (np.pi / 4)).astype(int) % 8
    assert set(eighths[0]) == {0, 4}
    assert set(eighths[1:].ravel()) == {1, 3, 5, 7}
    assert zlib.crc32(bytes(eighths.ravel().tolist())) == 4057057039


def test_the_source_repeats_the_period():
    graph, head, sink = gr.top_block(), blocks.head(8, 12_345), blocks.vector_sink_c()
    graph.connect(breath.ofdm_sounding_source(), head, sink)
    graph.run(777)
    np.testing.assert_array_equal(sink.data(), np.resize(breath.ofdm_sounding(), 12_345))


def test_the_command_writes_one_period_and_spares_other_files(tmp_path):
    path = tmp_path / "s.cf32"
    assert gr_breath("sounding", path).returncode == 0
    np.testing.assert_allclose(np.fromfile(path, "<c8"), breath.ofdm_sounding(), atol=1e-6)
    other = gr_breath("sounding", path, "--guard", "30")
    assert (other.returncode, "--force" in other.stderr) == (2, True)
    wrong = gr_breath("sounding", tmp_path / "t", "--cyclic-prefix", "300")
    assert (wrong.returncode, "prefix" in wrong.stderr) == (2, True)
