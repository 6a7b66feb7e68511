#pragma once

#include <gnuradio/breath/api.h>
#include <gnuradio/fft/fft.h>

#include <memory>
#include <vector>

namespace gr::breath::kernel
{

/*!
 * \brief The chirp z-transform on an arc of the unit circle, by Bluestein's algorithm.
 *
 * X[k] = sum over n of window[n] x[n] exp(-2 pi j (first + k step) n), in cycles a sample.
 * As nk = (n^2 + k^2 - (k - n)^2) / 2, that is a convolution with a chirp, by FFTs planned once.
 * The bins are made in sections where that lets a smaller FFT do.
 */
class BREATH_API czt
{
public:
    czt(const std::vector<float>& window, size_t bins, double first, double step);

    size_t samples() const { return d_before.size(); }
    size_t bins() const { return d_after.size(); }

    //! From samples() values to bins() values.
    void transform(const gr_complex* in, gr_complex* out);
    //! |X[k]|^2, which needs no last chirp.
    void power(const gr_complex* in, float* out);

private:
    template <typename Take>
    void convolve(const gr_complex* in, Take take);

    volk::vector<gr_complex> d_before, d_after;
    std::vector<volk::vector<gr_complex>> d_responses; //!< the chirp's spectrum for each section
    std::unique_ptr<fft::fft_complex_fwd> d_forward;
    std::unique_ptr<fft::fft_complex_rev> d_inverse;
};

} // namespace gr::breath::kernel
