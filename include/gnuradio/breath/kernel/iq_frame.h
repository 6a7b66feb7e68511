#pragma once

#include <gnuradio/breath/api.h>
#include <gnuradio/breath/kernel/circle_fit.h>
#include <gnuradio/gr_complex.h>

#include <vector>

namespace gr::breath::kernel
{

//! About half a second of a radar's baseband: the unit in which it is judged.
struct BREATH_API iq_frame {
    static constexpr double samp_rate = 100;
    static constexpr size_t decimation = 4;
    static constexpr double point_rate = samp_rate / decimation;
    static constexpr size_t length = 48;
    static constexpr double duration_s = length / samp_rate;

    static constexpr size_t frames_in(double seconds) { return seconds / duration_s; }

    //! \p count is a multiple of the decimation. Unknown samples hold the level of the one before.
    iq_frame(const gr_complex* input, size_t count, gr_complex before);

    std::vector<iq_point> samples; //!< the sample before the frame, and then its own
    std::vector<iq_point> points;  //!< means of `decimation` samples
    bool lost = false;             //!< mostly unknown, or flat
    bool clipped = false;          //!< one of I and Q stood still while the other moved
    double speed = 0;              //!< RMS from point to point, in the input's unit a second
    double sample_speed = 0;       //!< likewise: it shows Doppler that is too fast for the points
    double noise = 0;              //!< the variance of a point, if its noise is white
};

} // namespace gr::breath::kernel
