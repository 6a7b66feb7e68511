// Short names for the VOLK kernels of the OFDM receiver, and the one that VOLK lacks.
#pragma once

#include <gnuradio/gr_complex.h>
#include <volk/volk.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::breath::kernel
{

constexpr double two_pi = 2 * M_PI;

inline float* floats(gr_complex* x)
{
    return reinterpret_cast<float*>(x);
}
inline const float* floats(const gr_complex* x)
{
    return reinterpret_cast<const float*>(x);
}

//! The sum of a[n] conj(b[n]).
inline gr_complex correlate(const gr_complex* a, const gr_complex* b, int count)
{
    gr_complex sum;
    volk_32fc_x2_conjugate_dot_prod_32fc(&sum, a, b, count);
    return sum;
}

//! sum[n] += x[n]
inline void add_to(gr_complex* sum, const gr_complex* x, int count)
{
    volk_32f_x2_add_32f(floats(sum), floats(sum), floats(x), 2 * count);
}

//! out[n] = exp(j (phase + step n)), as coarse steps times fine ones, which vectorises.
inline void phase_ramp(gr_complex* out, int count, double phase, double step)
{
    constexpr int fine_steps = 16;
    const auto turn = std::polar(1.0, step);
    std::array<gr_complex, fine_steps> fine;
    std::complex<double> stride = 1;
    for (auto& value : fine) {
        value = gr_complex(stride);
        stride *= turn;
    }
    auto coarse = std::polar(1.0, phase);
    for (int first = 0; first < count; first += fine_steps, coarse *= stride) {
        const gr_complex base(coarse);
        for (int n = 0; n < std::min(fine_steps, count - first); ++n)
            out[first + n] = base * fine[n];
    }
}

} // namespace gr::breath::kernel
