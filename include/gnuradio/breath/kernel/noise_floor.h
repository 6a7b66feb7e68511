#pragma once

#include <gnuradio/breath/api.h>
#include <gnuradio/breath/kernel/tone_settings.h>
#include <gnuradio/fft/fft.h>

#include <memory>

namespace gr::breath::kernel
{

/*!
 * \brief The noise along a tracker's band, as the power of white noise of the same density.
 *
 * The window that measures frequency best leaks too much to show the noise. So this is a plain
 * FFT under a Hann window, and for each stretch of the band a running mean that leaves out lines.
 */
class BREATH_API noise_floor
{
public:
    explicit noise_floor(const tone_settings& settings);

    void measure(const gr_complex* frame);
    //! That of the stretch around \p hz, and more on a side toward which the noise rises.
    float at(double hz) const;
    float lowest() const;

private:
    struct stretch {
        std::vector<size_t> bins;
        float power = 0;
    };

    double position(double hz) const;
    size_t stretch_of(double hz) const;

    double d_bottom_hz;
    double d_width_hz;
    //! Complex, because VOLK 2.5's product with a real vector may leave flush-to-zero on.
    volk::vector<gr_complex> d_window;
    std::vector<float> d_scratch;
    std::unique_ptr<fft::fft_complex_fwd> d_fft;
    std::vector<stretch> d_stretches;
};

} // namespace gr::breath::kernel
