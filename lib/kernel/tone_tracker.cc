#include <gnuradio/breath/kernel/tone_tracker.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <stdexcept>

namespace gr::breath::kernel
{

namespace
{

constexpr float unknown = std::numeric_limits<float>::quiet_NaN();
//! A larger sample is no measurement, and its square would overflow.
constexpr float max_sample = 1e15F;
constexpr double min_known_share = 0.45;
constexpr size_t min_frame = 16, max_size = 1 << 22;
//! A narrower band has too few cells to show its noise.
constexpr double min_cells = 8;
//! With fewer than two bins to a cell, a parabola misses the peak by more than the noise does.
constexpr double min_bins_per_cell = 2, usual_bins_per_cell = 8;
constexpr double taper_share = 0.1;

void require(bool holds, const std::string& message)
{
    if (!holds)
        throw std::invalid_argument(message);
}

std::vector<float> tukey(size_t length)
{
    std::vector<float> window(length);
    for (size_t n = 0; n < length; ++n) {
        const double inward = (std::min(n, length - 1 - n) + 0.5) / (taper_share / 2 * length);
        window[n] = std::pow(std::sin(M_PI / 2 * std::min(inward, 1.0)), 2);
    }
    return window;
}

tone_settings completed(tone_settings s)
{
    require(s.samp_rate > 0 && std::isfinite(s.samp_rate), "samp_rate must be positive");
    const double lowest_hz = s.input == tone_input::complex ? -s.samp_rate / 2 : 0;
    require(lowest_hz <= s.low_hz && s.low_hz < s.high_hz && s.high_hz <= s.samp_rate / 2,
            "the band must rise from low_hz to high_hz within half the sample rate");
    require(s.guard_hz == 0 || (s.guard_hz > 0 && s.guard_hz <= s.low_hz),
            "guard_hz must be from 0 to low_hz");
    require(min_frame <= s.frame && s.frame <= max_size, "frame must be from 16 to 2^22 samples");
    require(s.hop >= 1 && s.hop <= UINT32_MAX, "hop must be from 1 to 2^32 samples");
    const double cells = (s.high_hz - s.bottom_hz()) / s.cell_hz();
    require(cells >= min_cells, "the band must be 8 times samp_rate / frame or wider");
    if (s.bins == 0)
        s.bins = std::ceil(usual_bins_per_cell * cells) + 1;
    const size_t min_bins = std::ceil(min_bins_per_cell * cells);
    require(min_bins <= s.bins && s.bins <= 4 * max_size,
            "bins must be from " + std::to_string(min_bins) + " to 2^24 for this band and frame");
    if (s.window.empty())
        s.window = tukey(s.frame);
    require(s.window.size() == s.frame, "the window must be as long as the frame");
    require(std::isnormal(std::accumulate(s.window.begin(), s.window.end(), 0.0F)),
            "the window's sum must be finite and not 0");
    return s;
}

} // namespace

tone_tracker::tone_tracker(const tone_settings& settings)
    : d_settings(completed(settings)), d_search(d_settings), d_frame(d_settings.frame, unknown),
      d_cleaned(d_settings.frame), d_filled(-frame_start())
{
}

tone_estimates tone_tracker::process(const float* samples, size_t count)
{
    return take(samples, count);
}

tone_estimates tone_tracker::process(const gr_complex* samples, size_t count)
{
    return take(samples, count);
}

tone_estimates tone_tracker::skip(uint64_t count)
{
    return take<float>(nullptr, count);
}

tone_estimates tone_tracker::flush()
{
    const double due = std::ceil(d_position / d_settings.hop - 1e-9);
    tone_estimates out;
    for (; d_frames < due; advance(out))
        fill<float>(nullptr, d_frame.size() - d_filled);
    return out;
}

int64_t tone_tracker::frame_start() const
{
    return std::llround(d_frames * d_settings.hop - (d_settings.frame - 1) / 2.0);
}

//! Null \p samples are lost ones.
template <typename Sample>
tone_estimates tone_tracker::take(const Sample* samples, uint64_t count)
{
    tone_estimates out;
    for (uint64_t done = 0; done < count;) {
        // Where the hop is longer than the frame, some samples lie between two frames.
        const auto unused = static_cast<uint64_t>(std::max<int64_t>(0, frame_start() - d_position));
        const uint64_t step =
            std::min<uint64_t>(count - done, unused ? unused : d_frame.size() - d_filled);
        if (!unused)
            fill(samples ? samples + done : nullptr, step);
        done += step;
        d_position += step;
        if (d_filled == d_frame.size())
            advance(out);
    }
    return out;
}

template <typename Sample>
void tone_tracker::fill(const Sample* samples, size_t count)
{
    if (samples)
        std::copy_n(samples, count, d_frame.begin() + d_filled);
    else
        std::fill_n(d_frame.begin() + d_filled, count, unknown);
    d_filled += count;
}

//! Report the full frame, and keep what the next one shares with it.
void tone_tracker::advance(tone_estimates& out)
{
    const auto tone = find_tone();
    const float lines = d_settings.input == tone_input::real ? 2 : 1;
    const float scale = lines * d_search.spectrum().noise_gain();
    out.hz.push_back(tone ? tone->hz : unknown);
    out.snr_db.push_back(tone ? 10 * std::log10(scale * tone->power / tone->noise) : unknown);
    out.locked.push_back(tone.has_value());

    const int64_t start = frame_start();
    ++d_frames;
    const size_t spent = std::min<size_t>(frame_start() - start, d_frame.size());
    std::copy(d_frame.begin() + spent, d_frame.end(), d_frame.begin());
    d_filled -= spent;
}

std::optional<spectral_peak> tone_tracker::find_tone()
{
    uint32_t known = 0;
    for (size_t n = 0; n < d_frame.size(); ++n) {
        const float re = d_frame[n].real(), im = d_frame[n].imag();
        const bool good = std::abs(re) + std::abs(im) < max_sample;
        d_cleaned[n] = {good ? re : 0, good ? im : 0};
        known += good;
    }
    if (known >= min_known_share * d_frame.size())
        return d_search.find(d_cleaned, frame_start());
    d_search.miss();
    return std::nullopt;
}

} // namespace gr::breath::kernel
