#pragma once

#include <gnuradio/breath/api.h>
#include <gnuradio/sync_block.h>

#include <functional>

namespace gr::breath
{

/*!
 * \brief Plays one channel of I/Q from a file, as fractions of full scale.
 *
 * It stands behind the SigMF and raw readers, which do the same in NumPy for any other layout.
 */
class BREATH_API iq_file_reader : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<iq_file_reader>;

    //! Samples in a row from byte `offset`, and the value of their `rx_time` tag.
    struct span {
        uint64_t offset;
        uint64_t samples;
        pmt::pmt_t rx_time;
    };
    //! Told the samples read, how many numbers were clipped or not finite, and whether that is all.
    using observer = std::function<void(uint64_t samples, uint64_t suspect, bool ended)>;

    //! \p type is cf32, ci16, ci8 or cu8, in this machine's byte order.
    static sptr make(const std::string& path,
                     const std::string& type,
                     const std::vector<span>& spans,
                     const observer& observe);

    //! End the stream now, so that every block downstream flushes.
    virtual void finish() = 0;
};

} // namespace gr::breath
