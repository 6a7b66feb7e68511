#pragma once

#include <gnuradio/block.h>
#include <gnuradio/breath/api.h>

namespace gr::breath
{

/*!
 * \brief From the first two outputs of van_de_beek_sync to CSI: kernel::channel_estimator as a
 * block.
 *
 * The outputs are the CSI of the used subcarriers (complex vector) and its time in seconds
 * (double).
 */
class BREATH_API ofdm_channel_estimator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<ofdm_channel_estimator>;

    static sptr make(double samp_rate,
                     int fft_size = 256,
                     int prefix = 64,
                     int guard = 24,
                     double csi_rate = 50);
};

} // namespace gr::breath
