"""Resampling, gap filling, the packet grid and wavelet denoising."""

import numpy as np
import pytest
from gnuradio.breath.dsp.gaps import GapFiller
from gnuradio.breath.dsp.packet_grid import PacketGrid
from gnuradio.breath.dsp.resample import Resampler
from gnuradio.breath.dsp.wavelets import denoise, heuristic_sure, universal
from hypothesis import given
from hypothesis import strategies as st

CUTS = st.lists(st.integers(0, 300), max_size=6).map(sorted)


def resampled(x, rate_hz, cuts=()):
    resampler = Resampler(rate_hz, 25)
    return np.concatenate([*map(resampler.process, np.split(x, cuts)), resampler.flush()])


@pytest.mark.parametrize("rate_hz", [4, 10, 25, 62.5, 128, 2560])
def test_resampling_keeps_time_and_amplitude(rate_hz):
    y = resampled(np.sin(2 * np.pi * 0.4 * np.arange(20 * rate_hz) / rate_hz), rate_hz)
    assert abs(len(y) - 500) <= 1
    np.testing.assert_allclose(
        y[25:470], np.sin(2 * np.pi * 0.4 * np.arange(25, 470) / 25), atol=0.01
    )


def test_mains_hum_does_not_alias_into_breathing():
    assert (
        abs(resampled(np.sin(2 * np.pi * 50.2 * np.arange(5000) / 500), 500)[10:-10]).max() < 0.01
    )


@given(CUTS, st.sampled_from([3.0, 25.0, 111.0, 1000.0]))
def test_resampling_does_not_depend_on_the_cuts(cuts, rate_hz):
    x = np.random.default_rng(0).normal(size=300)
    x[100:140], x[200] = np.nan, np.inf
    np.testing.assert_allclose(resampled(x, rate_hz, cuts), resampled(x, rate_hz), atol=1e-12)


@given(CUTS)
def test_short_gaps_are_bridged_and_long_ones_held_and_flagged(cuts):
    x = np.arange(300.0)
    x[20:25] = x[100:150] = np.nan
    filler = GapFiller(12)
    y, lost = map(
        np.concatenate, zip(*map(filler.process, np.split(x, cuts)), filler.flush(), strict=True)
    )
    np.testing.assert_array_equal(np.flatnonzero(lost), np.arange(100, 150))
    np.testing.assert_allclose(y, np.where(lost, 99, np.arange(300)))


@given(CUTS)
def test_the_grid_follows_uneven_packets_and_leaves_their_gaps_unknown(cuts):
    time_s = np.cumsum(np.random.default_rng(0).uniform(0, 0.1, 300))
    time_s[150:] += 3
    grid = PacketGrid(1)
    pieces = [grid.process(2 * part[:, None], 1000 + part) for part in np.split(time_s, cuts)]
    cells = np.concatenate([*pieces, grid.flush()])[:, 0]
    at_s = time_s[0] + np.arange(len(cells)) / 25
    in_gap = (at_s + 0.02 > time_s[149]) & (at_s - 0.02 < time_s[150])
    np.testing.assert_array_equal(np.isnan(cells), in_gap)
    np.testing.assert_allclose(cells[~in_gap][1:-1], 2 * at_s[~in_gap][1:-1], atol=1e-6)


def test_the_grid_averages_dense_packets():
    cells = PacketGrid(1).process(
        np.random.default_rng(0).normal(size=(20000, 1)), np.arange(20000) / 1000
    )
    assert cells.std() == pytest.approx(40**-0.5, rel=0.1)


@pytest.mark.parametrize("rule", [universal, heuristic_sure])
def test_four_levels_leave_a_sixteenth_of_the_noise(rule):
    clean = np.sin(np.arange(4096) / 50)[:, None]
    noisy = clean + np.random.default_rng(0).normal(0, 0.2, (4096, 3))
    assert np.std(denoise(noisy, "db4", 4, rule) - clean) == pytest.approx(0.05, rel=0.15)
