#pragma once

#include <gnuradio/breath/api.h>
#include <gnuradio/gr_complex.h>
#include <volk/volk_alloc.hh>

#include <cstdint>
#include <vector>

namespace gr::breath::kernel
{

/*!
 * \brief A polyphase resampler for any ratio, with no delay in the time axis.
 *
 * It is flat to 0.4 of the slower rate and 70 dB down from 0.6. Samples that are not finite
 * count as the last finite one, and an output with none but such samples near it is NaN.
 */
class BREATH_API baseband_resampler
{
public:
    //! \p step is the count of inputs for one output.
    explicit baseband_resampler(double step);

    void push(gr_complex sample) { d_samples.push_back(sample); }
    //! The outputs that the samples so far determine.
    std::vector<gr_complex> pull();
    //! The remaining outputs of a stream that has \p total in all.
    std::vector<gr_complex> finish(int64_t total);

private:
    gr_complex filter(const gr_complex* window, const float* taps);

    double d_step;
    int64_t d_reach; //!< half the count of taps
    //! The taps of each phase, aligned: VOLK 2.5's unaligned kernel needs that of its taps.
    std::vector<volk::vector<float>> d_bank;
    std::vector<gr_complex> d_samples;
    std::vector<gr_complex> d_patched;
    int64_t d_first; //!< the index of d_samples[0]
    int64_t d_made = 0;
};

} // namespace gr::breath::kernel
