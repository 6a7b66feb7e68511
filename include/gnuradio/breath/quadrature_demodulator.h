#pragma once

#include <gnuradio/block.h>
#include <gnuradio/breath/api.h>

namespace gr::breath
{

/*!
 * \brief A CW radar's complex baseband at 100 Hz in, chest motion at 25 Hz out.
 *
 * The outputs are the waveform, its status (a byte), the displacement in millimetres, the arc's
 * radius, the last breath's depth in millimetres, and the signal to noise ratio in dB. The message
 * port `picture` shows the arc. See kernel::quadrature_demodulator.
 */
class BREATH_API quadrature_demodulator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<quadrature_demodulator>;
    static sptr make(double carrier_hz = 0, int polarity = 0);
};

} // namespace gr::breath
