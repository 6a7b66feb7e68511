#pragma once

#include <gnuradio/breath/api.h>

#include <complex>
#include <optional>
#include <vector>

namespace gr::breath::kernel
{

using iq_point = std::complex<double>;

/*!
 * \brief The points z with |z + imbalance * conj(z) - centre| = radius.
 *
 * Any error of gain and phase between I and Q adds a share of the mirror image conj(z), and makes
 * the circle an ellipse. `imbalance` takes that share out again.
 */
struct iq_circle {
    iq_point centre;
    double radius = 0;
    iq_point imbalance;

    //! From the centre to the corrected point.
    iq_point spoke(iq_point z) const { return z + imbalance * std::conj(z) - centre; }
};

struct circle_fit {
    iq_circle circle;
    double scatter;         //!< the RMS distance of the points from the circle
    double radius_error;    //!< the standard error, if the points' errors are independent
    double imbalance_error; //!< likewise, or 0 if it was not fitted
};

/*!
 * \brief The circle nearest to the points, for a known imbalance. None if they lie on a line.
 *
 * Taubin's algebraic fit (1991), which does not shrink a short arc as the plain one does, is
 * refined by Gauss-Newton steps on the true distances.
 */
BREATH_API std::optional<circle_fit> fit_circle(const std::vector<iq_point>& points,
                                                iq_point imbalance = 0);

//! Refines a circle together with its imbalance, which takes about half a turn of arc.
BREATH_API std::optional<circle_fit> fit_imbalance(const std::vector<iq_point>& points,
                                                   const iq_circle& start);

} // namespace gr::breath::kernel
