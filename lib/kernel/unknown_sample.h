// Unknown samples are NaN.
#pragma once

#include <gnuradio/gr_complex.h>

#include <cmath>
#include <limits>

namespace gr::breath::kernel
{

inline constexpr float unknown = std::numeric_limits<float>::quiet_NaN();
inline constexpr gr_complex unknown_sample{unknown, unknown};

inline bool is_known(gr_complex z)
{
    return std::isfinite(z.real()) && std::isfinite(z.imag());
}

} // namespace gr::breath::kernel
