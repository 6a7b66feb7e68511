#include <gnuradio/breath/iq_file_reader.h>

#include <pybind11/functional.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;
using namespace py::literals;
using source = gr::breath::iq_file_reader;

PYBIND11_MODULE(_samples, m)
{
    py::class_<source::span>(m, "Span").def(py::init<uint64_t, uint64_t, pmt::pmt_t>(), "offset"_a,
                                            "samples"_a, "rx_time"_a);
    py::class_<source, gr::sync_block, gr::block, gr::basic_block, source::sptr>(m,
                                                                                 "iq_file_reader")
        .def(py::init(&source::make), "path"_a, "type"_a, "spans"_a, "observe"_a)
        .def("finish", &source::finish);
}
