#pragma once

#include <gnuradio/breath/api.h>

#include <cstddef>
#include <deque>
#include <limits>
#include <vector>

namespace gr::breath::kernel
{

/*!
 * \brief Evidence that a 25 Hz trace has inhalation upward (positive) or downward (negative).
 *
 * A chest rests longest when it is empty, and fills faster than it empties. So both the trace and
 * its slope are skewed toward inhalation, and this is a sum of the two skews.
 */
BREATH_API double uprightness(const std::vector<double>& trace);

//! Measures each breath of a 25 Hz trace, from its trough to its peak.
class BREATH_API depth_gauge
{
public:
    //! The depth of the last whole breath, or NaN before the first.
    double add(double position);

private:
    double d_depth = std::numeric_limits<double>::quiet_NaN();
    std::deque<double> d_recent;
    double d_hysteresis = 0;
    std::size_t d_count = 0;
    std::size_t d_turns = 0;
    double d_smooth = 0;
    double d_extreme = 0;
    double d_trough = 0;
    bool d_rising = false;
};

} // namespace gr::breath::kernel
