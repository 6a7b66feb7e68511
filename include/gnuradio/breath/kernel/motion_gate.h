#pragma once

#include <gnuradio/breath/api.h>
#include <gnuradio/breath/kernel/arc_tracker.h>

#include <deque>

namespace gr::breath::kernel
{

/*!
 * \brief Tells body motion from breathing.
 *
 * On a trusted circle, motion is too fast in millimetres a second, or leaves the circle. Without
 * one, it is several times faster than what is usual for this person.
 */
class BREATH_API motion_gate
{
public:
    //! \p mm_per_rad is NaN if the carrier is not known.
    explicit motion_gate(double mm_per_rad) : d_mm_per_rad(mm_per_rad) {}

    //! Count a frame toward what is usual.
    void learn(const iq_frame& frame);
    bool is_motion(const iq_frame& frame, const arc_model& model);
    //! Whether a frame is fast enough to be the tail of a motion, seen with a circle found since.
    bool is_brisk(const iq_frame& frame, const arc_model& model) const;

private:
    bool exceeds_breathing(const iq_frame& frame, const arc_model& model) const;

    double d_mm_per_rad;
    std::deque<double> d_speeds;
    double d_usual_speed = 0;
};

} // namespace gr::breath::kernel
