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

//! FFTW is quickest on a power of two times a small odd number.
size_t fast_size(size_t least)
{
    size_t best = SIZE_MAX;
    for (size_t size : {1, 3, 5}) {
        while (size < least)
            size *= 2;
        best = std::min(best, size);
    }
    return best;
}

} // namespace

czt::czt(const std::vector<float>& window, size_t bins, double first, double step)
    : d_before(window.size()), d_after(bins)
{
    if (window.empty() || bins == 0)
        throw std::invalid_argument("a CZT needs at least one sample and one bin");
    const size_t size = fast_size(samples() + bins - 1);
    d_forward = std::make_unique<fft::fft_complex_fwd>(size);
    d_inverse = std::make_unique<fft::fft_complex_rev>(size);

    const auto chirp = [step](double n) { return turn(step * n * n / 2); };
    for (size_t n = 0; n < samples(); ++n)
        d_before[n] = window[n] * std::conj(turn(first * n) * chirp(n));
    for (size_t k = 0; k < bins; ++k)
        d_after[k] = std::conj(chirp(k));

    gr_complex* const taps = d_forward->get_inbuf();
    for (size_t n = 0; n < size; ++n)
        taps[n] = chirp(n < bins ? n : size - n) / static_cast<float>(size);
    d_forward->execute();
    d_response.assign(d_forward->get_outbuf(), d_forward->get_outbuf() + size);
    std::fill_n(taps, size, 0); // the padding of every frame to come
}

const gr_complex* czt::convolve(const gr_complex* in)
{
    volk_32fc_x2_multiply_32fc(d_forward->get_inbuf(), in, d_before.data(), samples());
    d_forward->execute();
    volk_32fc_x2_multiply_32fc(d_inverse->get_inbuf(), d_forward->get_outbuf(), d_response.data(),
                               d_response.size());
    d_inverse->execute();
    return d_inverse->get_outbuf();
}

void czt::transform(const gr_complex* in, gr_complex* out)
{
    volk_32fc_x2_multiply_32fc(out, convolve(in), d_after.data(), bins());
}

void czt::power(const gr_complex* in, float* out)
{
    volk_32fc_magnitude_squared_32f(out, convolve(in), bins());
}

} // namespace gr::breath::kernel
