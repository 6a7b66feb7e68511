#include "unknown_sample.h"

#include <gnuradio/breath/kernel/iq_frame.h>

#include <algorithm>
#include <numeric>

namespace gr::breath::kernel
{
namespace
{

//! A smaller change, against the level, is the rounding of a float.
constexpr double rounding = 1e-6;
//! A channel at its rail moves this little against the other one. Noise alone would move it more.
constexpr double rail_ratio = 0.002;
constexpr size_t rail_samples = 16;

//! The width in I and the height in Q of some samples.
iq_point extent(const iq_point* first, size_t count)
{
    double left = first->real(), right = left, bottom = first->imag(), top = bottom;
    for (const auto* z = first; z < first + count; ++z) {
        left = std::min(left, z->real());
        right = std::max(right, z->real());
        bottom = std::min(bottom, z->imag());
        top = std::max(top, z->imag());
    }
    return {right - left, top - bottom};
}

bool at_a_rail(iq_point extent)
{
    return std::min(extent.real(), extent.imag()) <
           rail_ratio * std::max(extent.real(), extent.imag());
}

} // namespace

iq_frame::iq_frame(const gr_complex* input, size_t count, gr_complex before)
{
    const auto* first_known = std::find_if(input, input + count, is_known);
    if (!is_known(before))
        before = first_known < input + count ? *first_known : 0;
    samples.reserve(count + 1);
    samples.emplace_back(before);
    for (size_t n = 0; n < count; ++n)
        samples.push_back(is_known(input[n]) ? iq_point(input[n]) : samples.back());

    const iq_point* own = &samples[1];
    const size_t known = std::count_if(input, input + count, is_known);
    lost = 2 * known < count || std::abs(extent(own, count)) <= rounding * std::abs(own[0]);
    for (size_t n = 0; n + rail_samples <= count; n += rail_samples / 2)
        clipped = clipped || at_a_rail(extent(own + n, rail_samples));

    for (size_t n = 0; n < count; ++n)
        sample_speed += std::norm(own[n] - samples[n]);
    sample_speed = samp_rate * std::sqrt(sample_speed / count);

    points.reserve(count / decimation);
    iq_point last = before;
    for (size_t n = 0; n < count; n += decimation) {
        points.push_back(std::accumulate(own + n, own + n + decimation, iq_point()) /
                         double(decimation));
        speed += std::norm(points.back() - last);
        last = points.back();
    }
    speed = point_rate * std::sqrt(speed / points.size());
    // A third difference leaves little of the chest's motion, and 20 times the noise's variance.
    for (size_t n = 3; n < points.size(); ++n)
        noise += std::norm(points[n] - 3.0 * (points[n - 1] - points[n - 2]) - points[n - 3]) /
                 (20.0 * (points.size() - 3));
}

} // namespace gr::breath::kernel
