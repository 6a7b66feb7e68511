#include <gnuradio/block_detail.h>
#include <gnuradio/breath/stream_end.h>
#include <gnuradio/buffer_reader.h>

namespace gr::breath
{

bool input_ended(const gr::block& block)
{
    const auto detail = block.detail();
    for (int port = 0; port < detail->ninputs(); ++port) {
        const auto reader = detail->input(port);
        const gr::thread::scoped_lock lock(*reader->mutex());
        if (reader->done() && reader->items_available() == 0)
            return true;
    }
    return false;
}

} // namespace gr::breath
