#include <gnuradio/breath/kernel/stream_window.h>

#include <algorithm>
#include <stdexcept>

namespace gr::breath::kernel
{

stream_window::stream_window(int length, int channels) : d_length(length)
{
    if (channels < 1 || channels > 64)
        throw std::invalid_argument("there must be from 1 to 64 channels");
    d_chunks.resize(channels);
    d_seams.resize(channels);
}

void stream_window::feed(const gr_complex* const* channels, size_t count)
{
    d_chunk_start = d_end;
    d_end += count;
    std::copy_n(channels, d_chunks.size(), d_chunks.begin());
    for (size_t n = 0; n < d_seams.size(); ++n)
        d_seams[n].insert(d_seams[n].end(), channels[n], channels[n] + std::min(count, d_length));
}

void stream_window::skip(uint64_t count)
{
    d_position = d_seam_start = d_chunk_start = d_end += count;
    for (auto& seam : d_seams)
        seam.clear();
}

bool stream_window::ready()
{
    if (d_position + d_length <= d_end)
        return true;
    for (size_t n = 0; n < d_seams.size(); ++n) {
        auto& seam = d_seams[n];
        if (d_position >= d_chunk_start)
            seam.assign(samples(n), samples(n) + (d_end - d_position));
        else
            seam.erase(seam.begin(), seam.begin() + (d_position - d_seam_start));
    }
    d_seam_start = d_position;
    d_chunk_start = d_end;
    return false;
}

const gr_complex* stream_window::samples(int channel) const
{
    return d_position >= d_chunk_start ? d_chunks[channel] + (d_position - d_chunk_start)
                                       : d_seams[channel].data() + (d_position - d_seam_start);
}

} // namespace gr::breath::kernel
