#include <gnuradio/breath/kernel/spur_canceller.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::breath::kernel
{

namespace
{

//! The loop's gain for each frame, with the tone far away and with it near.
constexpr double free_gain = 0.15, near_gain = 0.02;
constexpr double near_cells = 2;
constexpr size_t max_spurs = 64;

} // namespace

spur_canceller::spur_canceller(const tone_settings& settings) : d_settings(settings) {}

void spur_canceller::add(double hz)
{
    forget_near(hz);
    if (d_spurs.size() >= max_spurs)
        return;
    d_spurs.push_back({hz, std::nullopt});
    if (d_settings.input != tone_input::complex)
        d_spurs.push_back({-hz, std::nullopt});
}

void spur_canceller::adopt(const spur_canceller& other)
{
    for (const auto& spur : other.d_spurs)
        forget_near(in_band(spur.hz));
    if (d_spurs.size() < max_spurs)
        d_spurs.insert(d_spurs.end(), other.d_spurs.begin(), other.d_spurs.end());
}

//! A line that shows through its own canceller has changed, and is learnt afresh.
void spur_canceller::forget_near(double hz)
{
    const auto same = [&](const spur& spur) {
        return std::abs(in_band(spur.hz) - hz) < d_settings.cell_hz() / 2;
    };
    d_spurs.erase(std::remove_if(d_spurs.begin(), d_spurs.end(), same), d_spurs.end());
}

void spur_canceller::cancel(std::vector<gr_complex>& frame,
                            int64_t start,
                            std::optional<double> tone_hz)
{
    const auto elapsed = static_cast<double>(start - std::exchange(d_start, start));
    for (auto& [hz, amplitude] : d_spurs) {
        const auto seen = measure(frame, hz);
        if (amplitude && elapsed < 2 * d_settings.hop) {
            const bool near =
                tone_hz && std::abs(in_band(hz) - *tone_hz) < near_cells * d_settings.cell_hz();
            const double gain = near ? near_gain : free_gain;
            const auto expected = *amplitude * turn(hz, elapsed);
            amplitude = expected + gain * (seen - expected);
            // A quarter of the gain's square damps the loop critically.
            const double slip_hz =
                std::arg(seen * std::conj(expected)) / (2 * M_PI * d_settings.hop_s());
            hz += gain * gain / 4 * slip_hz;
        } else {
            amplitude = seen;
        }
        auto value = *amplitude;
        const auto step = turn(hz, 1);
        for (auto& sample : frame) {
            if (sample != gr_complex())
                sample -= gr_complex(value);
            value *= step;
        }
    }
}

double spur_canceller::power_near(double hz, double reach_hz) const
{
    double power = 0;
    for (const auto& spur : d_spurs)
        if (spur.amplitude && std::abs(in_band(spur.hz) - hz) < reach_hz)
            power = std::max(power, std::norm(*spur.amplitude));
    return power;
}

double spur_canceller::in_band(double hz) const
{
    return d_settings.input == tone_input::complex ? hz : std::abs(hz);
}

std::complex<double> spur_canceller::measure(const std::vector<gr_complex>& frame, double hz) const
{
    std::complex<double> sum, phasor = 1;
    double weight = 0;
    const auto step = turn(-hz, 1);
    for (size_t n = 0; n < frame.size(); ++n, phasor *= step) {
        sum += phasor * std::complex<double>(d_settings.window[n] * frame[n]);
        weight += frame[n] != gr_complex() ? d_settings.window[n] : 0;
    }
    return weight > 0 ? sum / weight : sum;
}

std::complex<double> spur_canceller::turn(double hz, double samples) const
{
    return std::polar(1.0, 2 * M_PI * hz * samples / d_settings.samp_rate);
}

} // namespace gr::breath::kernel
