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

spur_canceller::spur_canceller(const tone_settings& settings)
    : d_settings(settings), d_line(settings.frame), d_weighted(settings.frame)
{
}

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
    if (d_spurs.empty())
        return;
    const size_t size = frame.size();
    double weight = 0;
    for (size_t n = 0; n < size; ++n) {
        d_weighted[n] = d_settings.window[n] * frame[n];
        weight += frame[n] != gr_complex() ? d_settings.window[n] : 0;
    }

    for (auto& spur : d_spurs) {
        make_line(spur.hz);
        gr_complex sum;
        for (size_t n = 0; n < size; ++n)
            sum += d_weighted[n] * std::conj(d_line[n]);
        const double near_hz = near_cells * d_settings.cell_hz();
        const auto amplitude =
            follow(spur, weight > 0 ? std::complex<double>(sum) / weight : 0, elapsed,
                   tone_hz && std::abs(in_band(spur.hz) - *tone_hz) < near_hz);
        for (size_t n = 0; n < size; ++n) {
            const bool known = (frame[n].real() != 0) | (frame[n].imag() != 0);
            frame[n] -= static_cast<float>(known) * amplitude * d_line[n];
        }
    }
}

//! One step of the spur's loop. Returns its amplitude in this frame.
gr_complex spur_canceller::follow(spur& spur,
                                  std::complex<double> seen,
                                  double elapsed,
                                  bool tone_is_near) const
{
    auto amplitude = seen;
    if (spur.amplitude && elapsed < 2 * d_settings.hop) {
        const double gain = tone_is_near ? near_gain : free_gain;
        const auto expected = *spur.amplitude * turn(spur.hz, elapsed);
        amplitude = expected + gain * (seen - expected);
        // A quarter of the gain's square damps the loop critically.
        const double slip = std::arg(seen * std::conj(expected));
        spur.hz += gain * gain / 4 * slip / (2 * M_PI * d_settings.hop_s());
    }
    spur.amplitude = amplitude;
    return gr_complex(amplitude);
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

//! Doubling the part that is done keeps the rounding small, and the loop free of recursion.
void spur_canceller::make_line(double hz)
{
    d_line[0] = 1;
    for (size_t done = 1; done < d_line.size(); done *= 2) {
        const gr_complex step(turn(hz, done));
        std::transform(d_line.begin(), d_line.begin() + std::min(done, d_line.size() - done),
                       d_line.begin() + done, [step](gr_complex value) { return value * step; });
    }
}

std::complex<double> spur_canceller::turn(double hz, double samples) const
{
    return std::polar(1.0, 2 * M_PI * hz * samples / d_settings.samp_rate);
}

} // namespace gr::breath::kernel
