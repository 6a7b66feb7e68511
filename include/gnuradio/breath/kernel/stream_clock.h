#pragma once

#include <gnuradio/breath/api.h>

#include <cstdint>
#include <optional>

namespace gr::breath::kernel
{

/*!
 * \brief Turns a radio's time stamps into counts of lost samples.
 *
 * A radio does not pad an overflow. It stamps the next sample, and the loss is that stamp less
 * the time that the sample count predicts. Whole seconds stay integers, so the count is exact
 * for any epoch and after days at tens of MS/s.
 */
class BREATH_API stream_clock
{
public:
    //! A longer jump is a clock that was set, and counts as no loss.
    static constexpr double max_gap_s = 86400;

    explicit stream_clock(double samp_rate);

    //! Samples lost just before item \p offset. The first stamp, or a step back, gives 0.
    uint64_t stamp(uint64_t offset, uint64_t seconds, double fraction);

private:
    struct anchor {
        uint64_t offset;
        uint64_t seconds;
        double fraction;
    };
    double d_samp_rate;
    std::optional<anchor> d_last;
};

} // namespace gr::breath::kernel
