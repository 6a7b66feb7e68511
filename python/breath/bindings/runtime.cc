#include <gnuradio/breath/kernel/stream_clock.h>
#include <gnuradio/breath/stream_end.h>

#include <pybind11/pybind11.h>

namespace py = pybind11;
using namespace gr::breath;

PYBIND11_MODULE(_runtime, m)
{
    m.def("input_ended", &input_ended, py::arg("block"));
    py::class_<kernel::stream_clock>(m, "StreamClock")
        .def(py::init<double>(), py::arg("samp_rate"))
        .def("stamp", &kernel::stream_clock::stamp, py::arg("offset"), py::arg("seconds"),
             py::arg("fraction"));
}
