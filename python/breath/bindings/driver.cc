#include "numpy_arrays.h"

#include <gnuradio/breath/huber_kalman_filter.h>
#include <gnuradio/breath/kernel/huber_kalman.h>
#include <gnuradio/breath/kernel/phase_unwrapper.h>
#include <gnuradio/breath/phase_difference.h>

using namespace py::literals;
using namespace gr::breath;
using kernel::huber_kalman;
using kernel::phase_unwrapper;

namespace
{

template <typename Block>
using block_class =
    py::class_<Block, gr::sync_block, gr::block, gr::basic_block, typename Block::sptr>;

py::array_t<double> unwrap(phase_unwrapper& unwrapper, const array_in<gr_complex>& csi)
{
    if (csi.size() % unwrapper.width())
        throw py::value_error("the CSI must be whole packets of [subcarrier, rx, tx]");
    const size_t packets = csi.size() / unwrapper.width();
    py::array_t<double> phases({packets, unwrapper.subcarriers()});
    unwrapper.process(csi.data(), packets, phases.mutable_data());
    return phases;
}

py::tuple filter(huber_kalman& kalman, const array_in<double>& measured)
{
    const size_t count = measured.size();
    std::vector<double> phases(count), velocities(count), thresholds(count);
    const double* in = measured.data();
    for (size_t n = 0; n < count; ++n) {
        const auto estimate = kalman.step(in[n]);
        phases[n] = estimate.phase;
        velocities[n] = estimate.velocity;
        thresholds[n] = estimate.threshold;
    }
    return py::make_tuple(to_array(phases), to_array(velocities), to_array(thresholds));
}

} // namespace

PYBIND11_MODULE(_driver, m)
{
    py::class_<phase_unwrapper>(m, "PhaseUnwrapper", "The kernel of phase_difference.")
        .def(py::init<int, int, int, double>(), "subcarriers"_a, "rx"_a = 2, "tx"_a = 1,
             "max_step"_a = 1.0)
        .def("process", &unwrap, "csi"_a, "Returns radians as [packet, subcarrier].")
        .def_property_readonly("sees_quarter_turns", &phase_unwrapper::sees_quarter_turns);
    py::class_<huber_kalman>(m, "HuberKalman", "The kernel of huber_kalman_filter.")
        .def(py::init<double, double, double, double, double>(), "samp_rate"_a = 25,
             "acceleration"_a = 3, "noise"_a = 0.1, "threshold"_a = 0, "window_s"_a = 20)
        .def("process", &filter, "measured"_a, "Returns phases, velocities and thresholds.");

    block_class<phase_difference>(m, "phase_difference", "CSI to unwrapped phase differences.")
        .def(py::init(&phase_difference::make), "subcarriers"_a, "rx"_a = 2, "tx"_a = 1,
             "max_step"_a = 1.0);
    block_class<huber_kalman_filter>(m, "huber_kalman_filter",
                                     "A Kalman filter that resists outliers.")
        .def(py::init(&huber_kalman_filter::make), "samp_rate"_a = 25, "acceleration"_a = 3,
             "noise"_a = 0.1, "threshold"_a = 0, "window_s"_a = 20)
        .def("set_threshold", &huber_kalman_filter::set_threshold, "threshold"_a);
}
