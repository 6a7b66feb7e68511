#include "fused_loops.h"

#include "simd.h"

namespace gr::breath::kernel::fused
{

void subtract_multiply(gr_complex* out,
                       const gr_complex* x,
                       const gr_complex& level,
                       const gr_complex* table,
                       int count)
{
    simd::run([=, &level](auto ops) {
        const auto levels = ops.repeated(level.real(), level.imag());
        ops.for_slices(
            count, [&](auto at) { at.store(out, ops.times(at.load(table), at.load(x) - levels)); });
    });
}

void scale_add(gr_complex* sum, const gr_complex* x, const gr_complex& scale, int count)
{
    simd::run([=, &scale](auto ops) {
        const auto scales = ops.repeated(scale.real(), scale.imag());
        ops.for_slices(
            count, [&](auto at) { at.store(sum, at.load(sum) + ops.times(scales, at.load(x))); });
    });
}

comparison compare(const gr_complex* x, const gr_complex* reference, int count)
{
    return simd::run([=](auto ops) {
        auto straight = ops.repeated(0, 0), across = straight, squares = straight;
        ops.for_slices(count, [&](auto at) {
            const auto a = at.load(x);
            const auto b = at.load(reference);
            straight += a * b;
            across += a * ops.swapped(b);
            squares += a * a;
        });
        const gr_complex s = ops.total(straight), c = ops.total(across), e = ops.total(squares);
        return comparison{{s.real() + s.imag(), c.imag() - c.real()}, e.real() + e.imag()};
    });
}

void fold(
    gr_complex* products, gr_complex* squares, const gr_complex* a, const gr_complex* b, int count)
{
    simd::run([=](auto ops) {
        ops.for_slices(count, [&](auto at) {
            const auto first = at.load(a);
            const auto second = at.load(b);
            at.store(products, at.load(products) + ops.times(first, second, -1));
            at.store(squares, at.load(squares) + first * first + second * second);
        });
    });
}

} // namespace gr::breath::kernel::fused
