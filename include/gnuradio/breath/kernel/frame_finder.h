#pragma once

#include <gnuradio/breath/kernel/ofdm_sounding.h>

#include <optional>

namespace gr::breath::kernel
{

struct frame_position {
    int slot;  //!< of the last symbol that was added
    int shift; //!< the whole subcarriers of carrier offset
};

/*!
 * \brief Finds the place in the frame and the whole-subcarrier offset, from a few symbols in a row.
 *
 * Y[k + 1] conj(Y[k]) is free of the carrier's phase, and nearly free of the channel and the
 * timing. Its phase is matched with the sounding's own, for every slot and shift.
 */
class BREATH_API frame_finder
{
public:
    frame_finder(const ofdm_format& format, const ofdm_sounding& sounding);

    //! Add the FFT of the next symbol. The answer comes only for a clear match.
    std::optional<frame_position> add(const gr_complex* bins);
    //! The next symbol does not follow the last.
    void reset();

private:
    std::optional<frame_position> match() const;

    ofdm_format d_format;
    int d_max_shift;
    int d_resting = 0;
    std::vector<std::vector<gr_complex>> d_known, d_seen;
};

} // namespace gr::breath::kernel
