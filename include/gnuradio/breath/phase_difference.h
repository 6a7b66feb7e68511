#pragma once

#include <gnuradio/breath/api.h>
#include <gnuradio/sync_block.h>

namespace gr::breath
{

//! From CSI vectors to vectors of unwrapped phase (double): kernel::phase_unwrapper as a block.
class BREATH_API phase_difference : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<phase_difference>;

    static sptr make(int subcarriers, int rx = 2, int tx = 1, double max_step = 1.0);
};

} // namespace gr::breath
