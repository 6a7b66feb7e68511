#pragma once

#include <gnuradio/breath/api.h>
#include <gnuradio/gr_complex.h>

#include <cstdint>
#include <vector>

namespace gr::breath::kernel
{

/*!
 * \brief A window of fixed length that moves over channels which arrive in chunks.
 *
 * It points into the caller's chunk, and copies only the samples around a seam between two chunks.
 */
class BREATH_API stream_window
{
public:
    stream_window(int length, int channels);

    //! The next chunk of each channel. It must stay valid until ready() has returned false.
    void feed(const gr_complex* const* channels, size_t count);
    //! \p count samples were lost. The window moves to the first one after them.
    void skip(uint64_t count);
    //! Whether the window is full. If not, what it needs of the chunk has been kept.
    bool ready();

    const gr_complex* samples(int channel) const;
    //! The index of the window's first sample, with lost samples counted.
    uint64_t position() const { return d_position; }
    //! The index after the last sample that was fed or lost.
    uint64_t end() const { return d_end; }
    //! Move a full window on, by at most its length.
    void advance(int count) { d_position += count; }

private:
    size_t d_length;
    uint64_t d_position = 0, d_seam_start = 0, d_chunk_start = 0, d_end = 0;
    std::vector<const gr_complex*> d_chunks;
    std::vector<std::vector<gr_complex>> d_seams;
};

} // namespace gr::breath::kernel
