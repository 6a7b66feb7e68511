#pragma once

#include <gnuradio/block.h>
#include <gnuradio/breath/api.h>

#include <string>
#include <vector>

namespace gr::breath
{

/*!
 * \brief The frequency of a tone, once every \p hop samples: kernel::tone_tracker as a block.
 *
 * Outputs: frequency in Hz, SNR in dB (both NaN without lock), and lock as a byte. The message
 * port `picture` gives the spectrum.
 */
class BREATH_API czt_tone_tracker : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<czt_tone_tracker>;

    //! \p input is "real", "complex" or "sidebands". See kernel::tone_settings for the rest.
    static sptr make(double samp_rate,
                     double low_hz,
                     double high_hz,
                     size_t frame,
                     double hop,
                     size_t bins = 0,
                     const std::vector<float>& window = {},
                     const std::string& input = "real",
                     double guard_hz = 0);
};

} // namespace gr::breath
