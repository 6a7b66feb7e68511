#include <gnuradio/breath/kernel/chest_trace.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::breath::kernel
{
namespace
{

constexpr size_t rate_hz = 25;
constexpr size_t slope_samples = rate_hz / 2;
constexpr size_t baseline_reach = 3 * rate_hz;
//! In recordings of people the slope's skew is the weaker sign.
constexpr double slope_weight = 0.3;

//! A turn of the chest counts once it has come back by this share of its recent range.
constexpr double hysteresis_share = 0.3;
constexpr size_t range_samples = 20 * rate_hz;
//! A range is not known until it can hold half of a slow breath.
constexpr size_t min_range_samples = 3 * rate_hz;
//! Takes the noise off the peaks, and 1 % off a breath at 25 a minute.
constexpr double smoothing = 0.55;

double mean_of(const double* first, size_t count)
{
    return std::accumulate(first, first + count, 0.0) / count;
}

double skew(const std::vector<double>& values)
{
    const double mean = mean_of(values.data(), values.size());
    double squares = 0, cubes = 0;
    for (const double value : values) {
        squares += std::pow(value - mean, 2) / values.size();
        cubes += std::pow(value - mean, 3) / values.size();
    }
    return squares > 0 ? cubes / std::pow(squares, 1.5) : 0;
}

} // namespace

double uprightness(const std::vector<double>& trace)
{
    std::vector<double> levels, slopes;
    for (size_t n = 0; n + slope_samples < trace.size(); ++n) {
        const size_t first = n - std::min(n, baseline_reach);
        const size_t end = std::min(trace.size(), n + baseline_reach);
        levels.push_back(trace[n] - mean_of(&trace[first], end - first));
        slopes.push_back(trace[n + slope_samples] - trace[n]);
    }
    return levels.empty() ? 0 : skew(levels) + slope_weight * skew(slopes);
}

double depth_gauge::add(double position)
{
    if (d_count == 0)
        d_smooth = d_extreme = position;
    d_smooth += smoothing * (position - d_smooth);
    d_recent.push_back(d_smooth);
    if (d_recent.size() > range_samples)
        d_recent.pop_front();
    if (++d_count % rate_hz == 0) {
        const auto [low, high] = std::minmax_element(d_recent.begin(), d_recent.end());
        // Never less than a share of the last breath, or a heartbeat would count in an apnea.
        d_hysteresis = hysteresis_share * std::fmax(*high - *low, d_depth);
    }
    const double beyond = d_rising ? d_smooth - d_extreme : d_extreme - d_smooth;
    if (beyond > 0) {
        d_extreme = d_smooth;
    } else if (-beyond > d_hysteresis && d_count >= min_range_samples) {
        // The first trough may be no more than where the trace began.
        if (++d_turns > 2 && d_rising)
            d_depth = d_extreme - d_trough;
        d_trough = d_extreme;
        d_extreme = d_smooth;
        d_rising = !d_rising;
    }
    return d_depth;
}

} // namespace gr::breath::kernel
