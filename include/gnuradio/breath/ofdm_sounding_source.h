#pragma once

#include <gnuradio/breath/api.h>
#include <gnuradio/sync_block.h>

namespace gr::breath
{

//! Repeats kernel::ofdm_sounding, with a peak magnitude of 0.8.
class BREATH_API ofdm_sounding_source : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<ofdm_sounding_source>;

    static sptr make(int fft_size = 256, int prefix = 64, int guard = 24);
};

} // namespace gr::breath
