#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <vector>

namespace gr::breath::kernel
{

enum class tone_input {
    real,
    complex,  //!< one line at the tone's frequency, which may be negative
    sidebands //!< complex, with a line at plus and at minus the frequency
};

inline tone_input tone_input_named(const std::string& name)
{
    if (name == "real")
        return tone_input::real;
    if (name == "complex")
        return tone_input::complex;
    if (name == "sidebands")
        return tone_input::sidebands;
    throw std::invalid_argument("input must be real, complex or sidebands, not '" + name + "'");
}

//! What a tone tracker looks for, and in which frames.
struct tone_settings {
    double samp_rate;
    double low_hz;
    double high_hz;
    size_t frame;              //!< samples in a transform
    double hop;                //!< samples from one estimate to the next; need not be whole
    size_t bins;               //!< of the CZT, from bottom_hz() to high_hz; 0 gives eight to a cell
    std::vector<float> window; //!< empty gives a Tukey window that tapers a tenth of the frame
    tone_input input;
    double guard_hz; //!< if not 0: harmonics of tones from here up to the band are ignored

    //! The resolution of a frame.
    double cell_hz() const { return samp_rate / frame; }
    double hop_s() const { return hop / samp_rate; }
    double bottom_hz() const { return guard_hz > 0 ? guard_hz : low_hz; }
};

} // namespace gr::breath::kernel
