#include <gnuradio/breath/kernel/czt.h>

#include <volk/volk.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace gr::breath::kernel
{

namespace
{

gr_complex turn(double cycles)
{
    return gr_complex(std::polar(1.0, 2 * M_PI * std::remainder(cycles, 1.0)));
}

//! The power of two that costs least, in one forward FFT and an inverse one for each section.
size_t best_size(size_t samples, size_t bins)
{
    const auto cost = [=](double size) {
        return size * (1 + std::ceil(bins / (size - samples + 1)));
    };
    size_t size = 1;
    while (size < samples + bins - 1)
        size *= 2;
    while (size / 2 >= samples && cost(size / 2.0) < cost(size))
        size /= 2;
    return size;
}

} // namespace

czt::czt(const std::vector<float>& window, size_t bins, double first, double step)
    : d_before(window.size()), d_after(bins)
{
    if (window.empty() || bins == 0)
        throw std::invalid_argument("a CZT needs at least one sample and one bin");
    const size_t size = best_size(samples(), bins);
    d_forward = std::make_unique<fft::fft_complex_fwd>(size);
    d_inverse = std::make_unique<fft::fft_complex_rev>(size);

    const auto chirp = [step](double n) { return turn(step * n * n / 2); };
    for (size_t n = 0; n < samples(); ++n)
        d_before[n] = window[n] * std::conj(turn(first * n) * chirp(n));
    for (size_t k = 0; k < bins; ++k)
        d_after[k] = std::conj(chirp(k));

    gr_complex* const taps = d_forward->get_inbuf();
    const size_t section = size - samples() + 1;
    for (size_t start = 0; start < bins; start += section) {
        for (size_t n = 0; n < size; ++n) {
            const double lag = static_cast<double>(start + n) - (n < section ? 0 : size);
            taps[n] = chirp(lag) / static_cast<float>(size);
        }
        d_forward->execute();
        d_responses.emplace_back(d_forward->get_outbuf(), d_forward->get_outbuf() + size);
    }
    std::fill_n(taps, size, 0); // the padding of every frame to come
}

//! Calls \p take with the values, the first bin and the count of each section.
template <typename Take>
void czt::convolve(const gr_complex* in, Take take)
{
    volk_32fc_x2_multiply_32fc(d_forward->get_inbuf(), in, d_before.data(), samples());
    d_forward->execute();
    size_t start = 0;
    for (const auto& response : d_responses) {
        volk_32fc_x2_multiply_32fc(d_inverse->get_inbuf(), d_forward->get_outbuf(), response.data(),
                                   response.size());
        d_inverse->execute();
        const size_t count = std::min(response.size() - samples() + 1, bins() - start);
        take(d_inverse->get_outbuf(), start, count);
        start += count;
    }
}

void czt::transform(const gr_complex* in, gr_complex* out)
{
    convolve(in, [&](const gr_complex* values, size_t start, size_t count) {
        volk_32fc_x2_multiply_32fc(out + start, values, d_after.data() + start, count);
    });
}

void czt::power(const gr_complex* in, float* out)
{
    convolve(in, [out](const gr_complex* values, size_t start, size_t count) {
        volk_32fc_magnitude_squared_32f(out + start, values, count);
    });
}

} // namespace gr::breath::kernel
