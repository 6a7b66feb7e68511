#include <gnuradio/breath/kernel/circle_fit.h>

#include <array>
#include <cmath>
#include <numeric>
#include <utility>

namespace gr::breath::kernel
{
namespace
{

constexpr size_t min_points = 8;
constexpr int max_steps = 12;
//! Refinement ends at a step of less than this many standard errors.
constexpr double settled = 0.5;

template <size_t N>
using matrix = std::array<std::array<double, N>, N>;

//! Gauss-Jordan elimination in place. False unless the matrix is positive definite.
template <size_t N>
bool invert(matrix<N>& m)
{
    for (size_t pivot = 0; pivot < N; ++pivot) {
        if (!(m[pivot][pivot] > 0))
            return false;
        const double scale = 1 / std::exchange(m[pivot][pivot], 1.0);
        for (auto& value : m[pivot])
            value *= scale;
        for (size_t row = 0; row < N; ++row) {
            const double factor = row == pivot ? 0 : std::exchange(m[row][pivot], 0.0);
            for (size_t column = 0; column < N; ++column)
                m[row][column] -= factor * m[pivot][column];
        }
    }
    return true;
}

iq_point mean_of(const std::vector<iq_point>& points)
{
    return std::accumulate(points.begin(), points.end(), iq_point()) / double(points.size());
}

/*
 * About the mean, and in units of the points' RMS spread, the circle is a u + b x + c y = 0 with
 * u = (x^2 + y^2 - 1) / 2. Taubin's constraint is then a^2 + b^2 + c^2 = 1, so (a, b, c) is the
 * least eigenvector of the moments of (u, x, y). Inverse iteration finds it.
 */
std::optional<iq_circle> taubin(const std::vector<iq_point>& points, iq_point imbalance)
{
    iq_circle circle{0, 0, imbalance};
    circle.centre = circle.spoke(mean_of(points));
    double variance = 0;
    for (const auto z : points)
        variance += std::norm(circle.spoke(z)) / points.size();
    const double spread = std::sqrt(variance);

    matrix<3> moments{{{1e-9, 0, 0}, {0, 1e-9, 0}, {0, 0, 1e-9}}}; // a perfect arc is singular
    for (const auto z : points) {
        const iq_point p = circle.spoke(z) / spread;
        const std::array<double, 3> terms{(std::norm(p) - 1) / 2, p.real(), p.imag()};
        for (size_t i = 0; i < 3; ++i)
            for (size_t j = 0; j < 3; ++j)
                moments[i][j] += terms[i] * terms[j];
    }
    if (!invert(moments))
        return std::nullopt;
    std::array<double, 3> v{0.8, 0.5, 0.3};
    for (int pass = 0; pass < 30; ++pass) {
        const auto before = v;
        const double length = std::hypot(v[0], v[1], v[2]);
        for (size_t i = 0; i < 3; ++i)
            v[i] =
                std::inner_product(before.begin(), before.end(), moments[i].begin(), 0.0) / length;
    }
    const iq_point centre = -iq_point(v[1], v[2]) / v[0];
    circle.centre += spread * centre;
    circle.radius = spread * std::sqrt(std::norm(centre) + 1);
    return std::isfinite(circle.radius) ? std::optional(circle) : std::nullopt;
}

//! Fits the radius and the centre, and with N = 5 the imbalance too.
template <size_t N>
std::optional<circle_fit> refine(const std::vector<iq_point>& points, iq_circle circle)
{
    const iq_point mean = mean_of(points);
    for (int steps = 1;; ++steps) {
        matrix<N> normal{};
        std::array<double, N> gradient{}, step{};
        double squares = 0;
        for (const auto z : points) {
            const iq_point spoke = circle.spoke(z);
            const double length = std::sqrt(std::norm(spoke)), miss = length - circle.radius;
            const iq_point outward = spoke / length, mirror = -outward * (z - mean);
            const std::array<double, 5> slopes{1, outward.real(), outward.imag(), mirror.real(),
                                               mirror.imag()};
            squares += miss * miss;
            for (size_t i = 0; i < N; ++i) {
                gradient[i] += slopes[i] * miss;
                for (size_t j = 0; j < N; ++j)
                    normal[i][j] += slopes[i] * slopes[j];
            }
        }
        if (!invert(normal) || !(circle.radius > 0))
            return std::nullopt;
        for (size_t i = 0; i < N; ++i)
            step[i] = std::inner_product(gradient.begin(), gradient.end(), normal[i].begin(), 0.0);
        const double variance = squares / double(points.size() - N);
        const double gain = std::inner_product(step.begin(), step.end(), gradient.begin(), 0.0);
        if (gain <= settled * settled * variance || steps == max_steps) {
            circle_fit fit{circle, std::sqrt(variance), std::sqrt(variance * normal[0][0]), 0};
            if constexpr (N == 5)
                fit.imbalance_error = std::sqrt(variance * (normal[3][3] + normal[4][4]));
            return fit;
        }
        circle.radius += step[0];
        circle.centre += iq_point(step[1], step[2]);
        if constexpr (N == 5) {
            circle.imbalance += iq_point(step[3], step[4]);
            circle.centre += iq_point(step[3], step[4]) * std::conj(mean);
        }
    }
}

} // namespace

std::optional<circle_fit> fit_circle(const std::vector<iq_point>& points, iq_point imbalance)
{
    const auto start = points.size() < min_points ? std::nullopt : taubin(points, imbalance);
    return start ? refine<3>(points, *start) : std::nullopt;
}

std::optional<circle_fit> fit_imbalance(const std::vector<iq_point>& points, const iq_circle& start)
{
    return points.size() < min_points ? std::nullopt : refine<5>(points, start);
}

} // namespace gr::breath::kernel
