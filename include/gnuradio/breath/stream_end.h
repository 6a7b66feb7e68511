#pragma once

#include <gnuradio/block.h>
#include <gnuradio/breath/api.h>

namespace gr::breath
{

/*!
 * \brief Whether some input of a running block is empty and will stay so.
 *
 * The scheduler drops a block without notice when its input ends. A block that still holds
 * samples asks this in forecast(), requests no input, and so gets a call in which to flush.
 */
BREATH_API bool input_ended(const gr::block& block);

} // namespace gr::breath
