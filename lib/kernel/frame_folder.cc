#include <gnuradio/breath/kernel/frame_folder.h>

#include "fused_loops.h"
#include "vector_math.h"

#include <numeric>

namespace gr::breath::kernel
{

namespace
{

constexpr int slots = ofdm_sounding::symbols;
constexpr int samples_per_cache_line = 64 / sizeof(gr_complex);

} // namespace

frame_folder::frame_folder(const ofdm_format& format, int repeats, int channels)
    : d_format(format), d_channels(channels), d_turns(repeats),
      d_sums(slots * channels * format.fft_size)
{
}

gr_complex* frame_folder::sum(int slot, int channel)
{
    return &d_sums[(slot * d_channels + channel) * d_format.fft_size];
}

void frame_folder::add(const symbol_sync& sync, channel_estimator& estimator)
{
    if (sync.state().start != d_start + d_count * d_format.symbol_length())
        flush(sync, estimator);
    if (d_count == 0) {
        d_start = sync.state().start;
        const double offset = estimator.shift().value_or(0) + sync.state().offset;
        const double turn = two_pi * offset * slots * d_format.symbol_length() / d_format.fft_size;
        const gr_complex back(std::polar(1.0, -turn));
        d_turns[0] = 1;
        for (size_t repeat = 1; repeat < d_turns.size(); ++repeat)
            d_turns[repeat] = d_turns[repeat - 1] * back;
    }
    for (int channel = 0; channel < d_channels; ++channel) {
        // The samples were last in another core's cache, and waiting for them is most of the cost.
        const auto* next = sync.window(channel) + d_format.symbol_length();
        for (int n = 0; n < d_format.fft_size; n += samples_per_cache_line)
            __builtin_prefetch(next + n);
        fused::scale_add(sum(d_count % slots, channel), sync.window(channel),
                         d_turns[d_count / slots], d_format.fft_size);
    }
    if (++d_count == slots * static_cast<int>(d_turns.size()))
        flush(sync, estimator);
}

void frame_folder::flush(const symbol_sync& sync, channel_estimator& estimator)
{
    for (int slot = 0; slot < std::min(slots, d_count); ++slot) {
        const int repeats = (d_count - slot + slots - 1) / slots;
        const auto dc_gain =
            std::accumulate(d_turns.begin(), d_turns.begin() + repeats, gr_complex());
        for (int channel = 0; channel < d_channels; ++channel) {
            sync.correct(channel, sum(slot, channel), dc_gain, estimator.window(channel));
            std::fill_n(sum(slot, channel), d_format.fft_size, gr_complex());
        }
        estimator.add(d_start + slot * d_format.symbol_length(), repeats);
    }
    d_count = 0;
}

} // namespace gr::breath::kernel
