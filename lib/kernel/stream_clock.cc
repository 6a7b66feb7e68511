#include <gnuradio/breath/kernel/stream_clock.h>

#include <cmath>
#include <stdexcept>
#include <utility>

namespace gr::breath::kernel
{

stream_clock::stream_clock(double samp_rate) : d_samp_rate(samp_rate)
{
    if (!(samp_rate > 0) || !std::isfinite(samp_rate))
        throw std::invalid_argument("samp_rate must be positive");
}

uint64_t stream_clock::stamp(uint64_t offset, uint64_t seconds, double fraction)
{
    const auto last = std::exchange(d_last, anchor{offset, seconds, fraction});
    if (!last)
        return 0;
    const auto whole_s = static_cast<double>(static_cast<int64_t>(seconds - last->seconds));
    const double elapsed = (whole_s + (fraction - last->fraction)) * d_samp_rate;
    const double lost = std::round(elapsed - static_cast<double>(offset - last->offset));
    return lost > 0 && lost <= max_gap_s * d_samp_rate ? static_cast<uint64_t>(lost) : 0;
}

} // namespace gr::breath::kernel
