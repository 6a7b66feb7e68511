#include <gnuradio/breath/kernel/noise_floor.h>
#include <gnuradio/fft/window.h>

#include <volk/volk.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::breath::kernel
{

namespace
{

//! Enough cells for a median that a line or two cannot move.
constexpr double stretch_cells = 24;
//! Bins above this many medians are lines. What is left of noise has this share of its mean.
constexpr float line_ratio = 5, kept_share = 0.89F;
constexpr float smoothing = 0.1F;
//! A level this far from the running one is a change of the noise, and counts at once.
constexpr float rise_ratio = 5, fall_ratio = 20;

float mean_without_lines(std::vector<float>& powers)
{
    const auto median = powers.begin() + powers.size() / 2;
    std::nth_element(powers.begin(), median, powers.end());
    const float most = line_ratio * *median;
    const auto end = std::partition(median, powers.end(), [most](float p) { return p <= most; });
    return std::accumulate(powers.begin(), end, 0.0F) / (end - powers.begin()) / kept_share;
}

} // namespace

noise_floor::noise_floor(const tone_settings& s)
    : d_bottom_hz(s.bottom_hz()), d_width_hz(s.high_hz - s.bottom_hz()),
      d_stretches(std::max<size_t>(1, d_width_hz / s.cell_hz() / stretch_cells))
{
    const auto hann = fft::window::hann(s.frame);
    const double energy = std::inner_product(hann.begin(), hann.end(), hann.begin(), 0.0);
    for (const float weight : hann)
        d_window.emplace_back(weight / std::sqrt(energy));

    const auto size = static_cast<int64_t>(std::exp2(std::ceil(std::log2(s.frame))));
    d_fft = std::make_unique<fft::fft_complex_fwd>(size);
    std::fill_n(d_fft->get_inbuf(), size, 0);
    const double step_hz = s.samp_rate / size;
    for (int64_t bin = std::ceil(d_bottom_hz / step_hz); bin * step_hz <= s.high_hz; ++bin) {
        auto& bins = d_stretches[stretch_of(bin * step_hz)].bins;
        bins.push_back((size + bin) % size);
        if (s.input == tone_input::sidebands)
            bins.push_back((size - bin) % size);
    }
}

void noise_floor::measure(const gr_complex* frame)
{
    volk_32fc_x2_multiply_32fc(d_fft->get_inbuf(), frame, d_window.data(), d_window.size());
    d_fft->execute();
    for (auto& [bins, power] : d_stretches) {
        d_scratch.clear();
        for (const size_t bin : bins)
            d_scratch.push_back(std::norm(d_fft->get_outbuf()[bin]));
        const float level = mean_without_lines(d_scratch);
        const bool steady = level < rise_ratio * power && power < fall_ratio * level;
        power = steady ? power + smoothing * (level - power) : level;
    }
}

float noise_floor::at(double hz) const
{
    const float own = d_stretches[stretch_of(hz)].power;
    if (d_stretches.size() < 2)
        return own;
    const double past_middle = position(hz) - 0.5;
    const auto left = static_cast<size_t>(std::clamp(past_middle, 0.0, d_stretches.size() - 2.0));
    const double below = d_stretches[left].power, above = d_stretches[left + 1].power;
    return std::fmax(own, below * std::pow(above / below, past_middle - left));
}

float noise_floor::lowest() const
{
    const auto quieter = [](const stretch& a, const stretch& b) { return a.power < b.power; };
    return std::min_element(d_stretches.begin(), d_stretches.end(), quieter)->power;
}

//! In stretches from the bottom of the band.
double noise_floor::position(double hz) const
{
    return (hz - d_bottom_hz) / d_width_hz * d_stretches.size();
}

size_t noise_floor::stretch_of(double hz) const
{
    return static_cast<size_t>(std::clamp(position(hz), 0.0, d_stretches.size() - 1.0));
}

} // namespace gr::breath::kernel
