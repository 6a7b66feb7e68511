#pragma once

#include <gnuradio/breath/api.h>
#include <gnuradio/sync_block.h>

namespace gr::breath
{

//! kernel::huber_kalman as a block of floats. Out: phase, and if wanted velocity and threshold.
class BREATH_API huber_kalman_filter : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<huber_kalman_filter>;

    static sptr make(double samp_rate = 25,
                     double acceleration = 3,
                     double noise = 0.1,
                     double threshold = 0,
                     double window_s = 20);

    virtual void set_threshold(double threshold) = 0;
};

} // namespace gr::breath
