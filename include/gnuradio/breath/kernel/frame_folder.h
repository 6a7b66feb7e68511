#pragma once

#include <gnuradio/breath/kernel/channel_estimator.h>
#include <gnuradio/breath/kernel/symbol_sync.h>

namespace gr::breath::kernel
{

/*!
 * \brief Sums a few repeats of the frame before the FFT, which is linear and then runs once for
 * all.
 *
 * A symbol costs one multiply-add a sample. The repeats are turned by the known carrier offset, so
 * they must span too little time for phase noise or the sample clock to matter.
 */
class BREATH_API frame_folder
{
public:
    frame_folder(const ofdm_format& format, int repeats, int channels);

    //! Take the sync's current symbol, and pass the sums on when they are complete.
    void add(const symbol_sync& sync, channel_estimator& estimator);
    //! Pass on whatever has been summed.
    void flush(const symbol_sync& sync, channel_estimator& estimator);

private:
    gr_complex* sum(int slot, int channel);

    ofdm_format d_format;
    int d_channels;
    uint64_t d_start = 0; //!< of the first symbol in the sums
    int d_count = 0;
    std::vector<gr_complex>
        d_turns; //!< what turns each repeat back to the carrier phase of the first
    volk::vector<gr_complex> d_sums;
};

} // namespace gr::breath::kernel
