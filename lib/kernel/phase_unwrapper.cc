#include <gnuradio/breath/kernel/phase_unwrapper.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace gr::breath::kernel
{

namespace
{

constexpr double turn = 2 * M_PI;
constexpr double quarter_turn = turn / 4;
constexpr int jumpiness_packets = 200;
//! Jumps in a fifth of the packets reach this. A steady phase gives 0, and so does noise.
constexpr double min_jumpiness = 0.2;
//! Among quarter turns only an eighth is unambiguous, and one wild packet must not use it up.
constexpr double max_step_among_jumps = turn / 16;

} // namespace

phase_unwrapper::phase_unwrapper(int subcarriers, int rx, int tx, double max_step)
    : d_rx(rx), d_tx(tx), d_max_step(max_step)
{
    if (subcarriers < 1 || rx < 2 || tx < 1)
        throw std::invalid_argument(
            "a phase difference needs a subcarrier and two receive antennas");
    if (!(max_step > 0))
        throw std::invalid_argument("max_step must be positive");
    d_anchors.resize(subcarriers);
    d_phasors.resize(subcarriers);
}

bool phase_unwrapper::sees_quarter_turns() const
{
    return d_max_step < turn / 2 && d_jumpiness > min_jumpiness;
}

void phase_unwrapper::process(const gr_complex* csi, size_t packets, double* phases)
{
    for (size_t packet = 0; packet < packets; ++packet) {
        read(csi + packet * width());
        const bool jumps = sees_quarter_turns();
        const double jump = jumps ? quarter_turns() : 0;
        const double max_step = jumps ? std::min(d_max_step, max_step_among_jumps) : d_max_step;
        for (size_t n = 0; n < subcarriers(); ++n)
            *phases++ = d_phasors[n] == 0.0
                            ? NAN
                            : d_anchors[n].follow(std::arg(d_phasors[n]) - jump, max_step);
    }
}

void phase_unwrapper::read(const gr_complex* packet)
{
    std::complex<double> step;
    for (auto& phasor : d_phasors) {
        const auto product =
            std::complex<double>(packet[d_tx]) * std::conj(std::complex<double>(packet[0]));
        const double size = std::sqrt(std::norm(product));
        const auto last = phasor;
        phasor = size > 0 && std::isfinite(size) ? product / size : 0;
        step += phasor * std::conj(last);
        packet += d_rx * d_tx;
    }
    if (step == 0.0)
        return;
    d_steps = std::min(d_steps + 1, jumpiness_packets);
    d_jumpiness +=
        (std::cos(4 * std::arg(step)) - std::cos(std::arg(step)) - d_jumpiness) / d_steps;
}

double phase_unwrapper::quarter_turns() const
{
    std::complex<double> moved;
    for (size_t n = 0; n < subcarriers(); ++n)
        if (d_anchors[n].set)
            moved += d_phasors[n] * std::polar(1.0, -d_anchors[n].angle);
    return quarter_turn * std::round(std::arg(moved) / quarter_turn);
}

double phase_unwrapper::anchor::follow(double measured, double max_step)
{
    const double step = std::remainder(measured - angle, turn);
    const double unwrapped = turn * static_cast<double>(turns) + (angle + step);
    angle += set ? std::clamp(step, -max_step, max_step) : step;
    set = true;
    const auto whole = std::lround(angle / turn);
    turns += whole;
    angle -= turn * static_cast<double>(whole);
    return unwrapped;
}

} // namespace gr::breath::kernel
