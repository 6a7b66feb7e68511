#include "unknown_sample.h"

#include <gnuradio/breath/kernel/baseband_resampler.h>
#include <gnuradio/math.h>
#include <volk/volk.h>

#include <algorithm>
#include <numeric>

namespace gr::breath::kernel
{
namespace
{

// Kaiser's formulas for 75 dB over a transition of 0.2 of the slower rate.
constexpr double half_length = 12;
constexpr double kaiser_beta = 7.3;
constexpr int64_t phases = 256;

//! \p x is in samples of the slower rate.
double windowed_sinc(double x)
{
    const double edge = x / half_length;
    if (std::abs(edge) >= 1)
        return 0;
    const double sinc = x == 0 ? 1 : std::sin(GR_M_PI * x) / (GR_M_PI * x);
    return sinc * std::cyl_bessel_i(0.0, kaiser_beta * std::sqrt(1 - edge * edge));
}

} // namespace

baseband_resampler::baseband_resampler(double step)
    : d_step(step), d_reach(std::ceil(half_length * std::max(1.0, step))),
      d_samples(d_reach - 1, unknown_sample), d_first(1 - d_reach)
{
    std::vector<double> taps(2 * d_reach);
    for (int64_t phase = 0; phase < (step == std::floor(step) ? 1 : phases); ++phase) {
        for (int64_t tap = 0; tap < 2 * d_reach; ++tap)
            taps[tap] =
                windowed_sinc((tap + 1 - d_reach - double(phase) / phases) / std::max(1.0, step));
        // Each phase has a gain of exactly 1, or strong clutter would become a tone.
        const double gain = std::accumulate(taps.begin(), taps.end(), 0.0);
        d_bank.emplace_back();
        for (const double tap : taps)
            d_bank.back().push_back(tap / gain);
    }
}

std::vector<gr_complex> baseband_resampler::pull()
{
    std::vector<gr_complex> outputs;
    const auto held = static_cast<int64_t>(d_samples.size());
    for (;; ++d_made) {
        const int64_t position = std::llround(d_made * d_step * phases);
        const int64_t start = position / phases + 1 - d_reach - d_first;
        if (start + 2 * d_reach > held) {
            d_samples.erase(d_samples.begin(), d_samples.begin() + start);
            d_first += start;
            return outputs;
        }
        outputs.push_back(filter(&d_samples[start], d_bank[position % phases].data()));
    }
}

std::vector<gr_complex> baseband_resampler::finish(int64_t total)
{
    const int64_t missing = std::max<int64_t>(0, total - d_made);
    d_samples.insert(d_samples.end(), 2 * d_reach, unknown_sample);
    auto outputs = pull();
    outputs.resize(missing, unknown_sample);
    return outputs;
}

gr_complex baseband_resampler::filter(const gr_complex* window, const float* taps)
{
    const int64_t near = std::ceil(d_step / 2);
    if (std::none_of(window + d_reach - near, window + d_reach + near, is_known))
        return unknown_sample;
    // Always the unaligned kernel: rounding must not depend on where a chunk began.
    gr_complex sum;
    volk_32fc_32f_dot_prod_32fc_u(&sum, window, taps, 2 * d_reach);
    if (is_known(sum))
        return sum;
    d_patched.assign(window, window + 2 * d_reach);
    gr_complex last = *std::find_if(d_patched.begin(), d_patched.end(), is_known);
    for (auto& sample : d_patched)
        last = sample = is_known(sample) ? sample : last;
    volk_32fc_32f_dot_prod_32fc_u(&sum, d_patched.data(), taps, 2 * d_reach);
    return is_known(sum) ? sum : unknown_sample;
}

} // namespace gr::breath::kernel
