#include <gnuradio/breath/kernel/ofdm_sounding.h>

#include "vector_math.h"

#include <gnuradio/fft/fft.h>

#include <limits>
#include <random>
#include <stdexcept>

namespace gr::breath::kernel
{

namespace
{

constexpr int candidates = 512;
constexpr int min_used = 24; // with fewer, a symbol cannot be told from noise

using spectrum = std::vector<gr_complex>;

//! The standard fixes the engine's raw bits, and not what a distribution makes of them.
spectrum draw(std::mt19937& bits, int count, bool reference)
{
    spectrum values(count);
    for (auto& value : values) {
        const auto word = bits();
        const float i = word & 1U ? 1 : -1;
        const float q = word & 2U ? 1 : -1;
        value = reference ? gr_complex(i) : gr_complex(i, q) * static_cast<float>(M_SQRT1_2);
    }
    return values;
}

class modulator
{
public:
    explicit modulator(const ofdm_format& format)
        : d_format(format), d_fft(format.fft_size), d_half_step(format.used())
    {
        for (int n = 0; n < format.used(); ++n)
            d_half_step[n] =
                gr_complex(std::polar(1.0, M_PI * format.subcarrier(n) / format.fft_size));
    }

    //! A symbol without its prefix, valid until the next call.
    const gr_complex* modulate(const spectrum& values)
    {
        std::fill_n(d_fft.get_inbuf(), d_format.fft_size, gr_complex());
        for (int n = 0; n < d_format.used(); ++n)
            d_fft.get_inbuf()[d_format.bin(d_format.subcarrier(n))] = values[n];
        d_fft.execute();
        return d_fft.get_outbuf();
    }

    //! At the samples and half way between them, where an amplifier sees the wave too.
    float peak_power(spectrum values)
    {
        float highest = 0;
        for (int half = 0; half < 2; ++half) {
            const auto* x = modulate(values);
            for (int n = 0; n < d_format.fft_size; ++n)
                highest = std::max(highest, std::norm(x[n]));
            volk_32fc_x2_multiply_32fc(values.data(), values.data(), d_half_step.data(),
                                       values.size());
        }
        return highest;
    }

private:
    ofdm_format d_format;
    fft::fft_complex_rev d_fft;
    spectrum d_half_step;
};

} // namespace

ofdm_format::ofdm_format(int fft_size, int prefix, int guard)
    : fft_size(fft_size), prefix(prefix), guard(guard)
{
    if (fft_size < 32 || fft_size > 4096 || fft_size % 2)
        throw std::invalid_argument("the FFT size must be even, from 32 to 4096");
    if (prefix < 4 || prefix > fft_size)
        throw std::invalid_argument("the prefix must be from 4 samples to the FFT size");
    if (guard < 1 || guard > (fft_size - min_used) / 2)
        throw std::invalid_argument("the guard must be 1 or more, and leave 24 subcarriers");
}

ofdm_sounding::ofdm_sounding(const ofdm_format& format) : d_values(symbols)
{
    std::mt19937 bits; // NOLINT(bugprone-random-generator-seed): both ends need the same values
    modulator modulator(format);
    float frame_peak_power = 0;
    for (int slot = 0; slot < symbols; ++slot) {
        float lowest = std::numeric_limits<float>::infinity();
        for (int trial = 0; trial < candidates; ++trial) {
            auto values = draw(bits, format.used(), slot == 0);
            if (const float power = modulator.peak_power(values); power < lowest) {
                lowest = power;
                d_values[slot] = std::move(values);
            }
        }
        frame_peak_power = std::max(frame_peak_power, lowest);
        const auto* body = modulator.modulate(d_values[slot]);
        const auto* end = body + format.fft_size;
        d_samples.insert(d_samples.end(), end - format.prefix, end);
        d_samples.insert(d_samples.end(), body, end);
    }
    const float scale = peak / std::sqrt(frame_peak_power);
    for (auto& sample : d_samples)
        sample *= scale;
    d_bin_gain = scale * format.fft_size;
}

} // namespace gr::breath::kernel
