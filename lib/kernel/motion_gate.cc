#include <gnuradio/breath/kernel/motion_gate.h>

#include <algorithm>
#include <cmath>

namespace gr::breath::kernel
{
namespace
{

//! The usual speed is a little above the median, so that it is that of a chest in mid-breath.
constexpr size_t usual_frames = iq_frame::frames_in(30);
constexpr double usual_quantile = 0.6;
//! It is forgotten slowly, or the first breath after an apnea would be motion.
constexpr double half_life_s = 60;
//! A sigh is up to three times as fast as usual.
constexpr double unusual = 4.5;
//! Motion has ended at this share of its top speed, however faint the echo was before it.
constexpr double calmed = 0.15;

//! The deepest breathing stays under the first speed, and ordinary breathing under the second.
constexpr double never_breathing_mm_s = 100;
constexpr double brisk_mm_s = 35;

//! An echo that is this far off its circle has come from somewhere else.
constexpr double off_circle_share = 0.4;
constexpr double off_circle_scatters = 4;

} // namespace

void motion_gate::learn(const iq_frame& frame)
{
    d_speeds.push_back(frame.speed);
    if (d_speeds.size() > usual_frames)
        d_speeds.pop_front();
}

bool motion_gate::is_motion(const iq_frame& frame, const arc_model& model)
{
    std::vector<double> speeds(d_speeds.begin(), d_speeds.end());
    const auto usual = speeds.begin() + static_cast<int>(usual_quantile * speeds.size());
    std::nth_element(speeds.begin(), usual, speeds.end());
    d_usual_speed = std::max(speeds.empty() ? frame.speed : *usual,
                             d_usual_speed * std::exp2(-iq_frame::duration_s / half_life_s));
    if (!exceeds_breathing(frame, model))
        return false;
    d_usual_speed = std::max(d_usual_speed, calmed * frame.speed / unusual);
    return true;
}

bool motion_gate::is_brisk(const iq_frame& frame, const arc_model& model) const
{
    return model.mode == demodulation::arc && model.turn_rate(frame) * d_mm_per_rad > brisk_mm_s;
}

bool motion_gate::exceeds_breathing(const iq_frame& frame, const arc_model& model) const
{
    const bool is_unusual = frame.speed > unusual * d_usual_speed;
    if (model.mode != demodulation::arc)
        return is_unusual;
    if (model.miss(frame) >
        std::max(off_circle_share * model.circle.radius, off_circle_scatters * model.scatter))
        return true;
    if (std::isnan(d_mm_per_rad))
        return is_unusual;
    return model.turn_rate(frame) * d_mm_per_rad > (is_unusual ? brisk_mm_s : never_breathing_mm_s);
}

} // namespace gr::breath::kernel
