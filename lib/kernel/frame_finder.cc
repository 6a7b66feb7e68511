#include <gnuradio/breath/kernel/frame_finder.h>

#include "vector_math.h"

namespace gr::breath::kernel
{

namespace
{

constexpr size_t match_symbols = 8;
//! A wrong guess scores an exponential of mean 1 in noise, and of mean 2 where frames repeat.
constexpr double min_score = 30;
//! Symbols to let pass after no match, so that someone else's OFDM does not fill the CPU.
constexpr int rest_symbols = 56;

} // namespace

frame_finder::frame_finder(const ofdm_format& format, const ofdm_sounding& sounding)
    : d_format(format), d_max_shift(std::max(format.guard, format.fft_size / 8))
{
    for (int slot = 0; slot < ofdm_sounding::symbols; ++slot) {
        auto values = sounding.values(slot);
        values.insert(values.begin() + format.edge(), gr_complex()); // DC
        auto& steps = d_known.emplace_back(format.used());
        for (int n = 0; n < format.used(); ++n)
            steps[n] = values[n + 1] * std::conj(values[n]);
    }
}

void frame_finder::reset()
{
    d_seen.clear();
    d_resting = 0;
}

std::optional<frame_position> frame_finder::add(const gr_complex* bins)
{
    if (d_resting > 0) {
        --d_resting;
        return std::nullopt;
    }
    int subcarrier = -d_format.edge() - d_max_shift;
    for (auto& step : d_seen.emplace_back(d_format.used() + 2 * d_max_shift)) {
        const auto product = std::complex<double>(bins[d_format.bin(subcarrier + 1)]) *
                             std::conj(std::complex<double>(bins[d_format.bin(subcarrier)]));
        const double size = std::sqrt(std::norm(product));
        step = size > 0 && std::isfinite(size) ? gr_complex(product / size) : gr_complex();
        ++subcarrier;
    }
    if (d_seen.size() < match_symbols)
        return std::nullopt;
    const auto found = match();
    d_seen.clear();
    d_resting = found ? 0 : rest_symbols;
    return found;
}

std::optional<frame_position> frame_finder::match() const
{
    const int slots = d_known.size();
    const int count = d_seen.size();
    std::optional<frame_position> best;
    double highest = min_score * count * d_format.used();
    for (int first = 0; first < slots; ++first)
        for (int shift = -d_max_shift; shift <= d_max_shift; ++shift) {
            gr_complex sum;
            for (int n = 0; n < count; ++n)
                sum += correlate(&d_seen[n][d_max_shift + shift],
                                 d_known[(first + n) % slots].data(), d_format.used());
            if (std::norm(sum) > highest) {
                highest = std::norm(sum);
                best = {(first + count - 1) % slots, shift};
            }
        }
    return best;
}

} // namespace gr::breath::kernel
