#pragma once

#include <gnuradio/breath/api.h>
#include <gnuradio/breath/kernel/circle_fit.h>

#include <vector>

namespace gr::breath::kernel
{

//! The directions in which a trace of 25 Hz points moves. Slow drift has little say in them.
struct BREATH_API line_shape {
    explicit line_shape(const std::vector<iq_point>& points);

    iq_point axis = 1;    //!< the main direction, of length 1 and either sign
    double roundness = 1; //!< the variance across the axis over that along it
    iq_point mean;
    double variance = 0;
};

//! How such a trace moves about a fitted circle, and so whether the fit means anything.
struct BREATH_API arc_shape {
    arc_shape(const std::vector<iq_point>& points, const circle_fit& fit);

    double span_rad = 0;
    double spread_rad = 0; //!< the standard deviation of the angle
    double path_rad = 0;   //!< there and back
    double swirl = 0;      //!< the share of all motion that goes steadily round the centre
    double one_way = 1;    //!< 0 if it goes back as far as forth, 1 if it never goes back
    double bend = 0;       //!< the part of the scatter that is not noise, against the radius
    double error = 0;      //!< of the radius, relative, allowing for misses that are not noise
};

} // namespace gr::breath::kernel
