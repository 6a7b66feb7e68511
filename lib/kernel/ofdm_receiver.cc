#include <gnuradio/breath/kernel/ofdm_receiver.h>

#include <algorithm>
#include <cmath>

namespace gr::breath::kernel
{

namespace
{

//! Prefix samples in an estimate: enough to lock at about -7 dB.
constexpr int prefix_samples = 1024;

//! Slow streams can afford every symbol. The step is odd, so that it visits all of the frame.
int tracking_step(double symbols_per_s)
{
    return 1 + 2 * static_cast<int>(std::min(15.0, symbols_per_s / 4000));
}

//! Frames are summed over less time than an oscillator takes to wander, and than a row of CSI.
int frame_repeats(const ofdm_format& format, double samp_rate, double csi_rate)
{
    constexpr double coherent_s = 0.5e-3;
    const double samples = std::min(
        {samp_rate * coherent_s, samp_rate / csi_rate, 1.0 * coherent_mean::batch_samples});
    return std::clamp(static_cast<int>(samples) / (ofdm_sounding::symbols * format.symbol_length()),
                      1, 4);
}

} // namespace

ofdm_receiver::ofdm_receiver(const ofdm_format& format,
                             double samp_rate,
                             double csi_rate,
                             int channels)
    : d_samp_rate(samp_rate), d_channels(channels),
      d_estimator(format, samp_rate, csi_rate, channels),
      d_sync(format.fft_size,
             format.prefix,
             std::clamp(prefix_samples / format.prefix, 4, 64),
             tracking_step(samp_rate / format.symbol_length()),
             channels),
      d_repeats(frame_repeats(format, samp_rate, csi_rate)), d_folder(format, d_repeats, channels)
{
}

void ofdm_receiver::process(const gr_complex* const* channels, size_t count)
{
    d_sync.feed(channels, count);
    while (const auto step = d_sync.next()) {
        if (!step->locked) {
            idle(step->start);
        } else if (d_repeats > 1 && d_estimator.shift()) {
            d_folder.add(d_sync, d_estimator);
        } else {
            d_folder.flush(d_sync, d_estimator);
            for (int channel = 0; channel < d_channels; ++channel)
                d_sync.cut(channel, d_estimator.window(channel));
            d_estimator.add(step->start);
        }
    }
}

void ofdm_receiver::idle(uint64_t now)
{
    d_folder.flush(d_sync, d_estimator);
    d_estimator.idle(now);
}

void ofdm_receiver::skip(uint64_t count)
{
    d_sync.skip(count);
    idle(d_sync.elapsed());
}

void ofdm_receiver::flush()
{
    d_folder.flush(d_sync, d_estimator);
    d_estimator.flush(d_sync.elapsed());
}

std::optional<link_report> ofdm_receiver::link() const
{
    const auto shift = d_estimator.shift();
    if (!shift)
        return std::nullopt;
    const auto& state = d_sync.state();
    return link_report{state.start, (*shift + state.offset) * d_samp_rate / d_sync.fft_size(),
                       1e6 * d_estimator.clock_offset(), 10 * std::log10(state.snr)};
}

} // namespace gr::breath::kernel
