#pragma once

#include <gnuradio/breath/api.h>
#include <gnuradio/gr_complex.h>

#include <vector>

namespace gr::breath::kernel
{

//! The shape of the sounding. Subcarriers -edge() to edge() are used, all but the one at DC.
struct BREATH_API ofdm_format {
    //! Throws std::invalid_argument for a shape that cannot be sounded.
    explicit ofdm_format(int fft_size = 256, int prefix = 64, int guard = 24);

    int fft_size;
    int prefix;
    int guard; //!< subcarriers from the last used one to the edge of the band, on each side

    int edge() const { return fft_size / 2 - guard; }
    int used() const { return 2 * edge(); }
    int symbol_length() const { return fft_size + prefix; }
    //! The signed number of used subcarrier \p index, counted up from the lowest.
    int subcarrier(int index) const { return index - edge() + (index >= edge() ? 1 : 0); }
    //! The FFT bin of a signed subcarrier number.
    int bin(int subcarrier) const { return (subcarrier % fft_size + fft_size) % fft_size; }
};

/*!
 * \brief The frame that is sent over and over: a BPSK reference symbol, then 4-QAM data symbols.
 *
 * All values have magnitude 1, so least squares is equally good on every subcarrier. Each symbol
 * is the one with the lowest peak among some pseudo-random candidates (selected mapping).
 * Recordings depend on these values, so they never change.
 */
class BREATH_API ofdm_sounding
{
public:
    //! In a frame. Few, so that a receiver can sum several frames before its clock drifts.
    static constexpr int symbols = 4;
    //! The peak magnitude of samples(), which leaves a radio's interpolator room to overshoot.
    static constexpr float peak = 0.8F;

    explicit ofdm_sounding(const ofdm_format& format);

    //! What symbol \p slot of the frame carries on the used subcarriers.
    const std::vector<gr_complex>& values(int slot) const { return d_values[slot]; }
    //! One period, prefixes included.
    const std::vector<gr_complex>& samples() const { return d_samples; }
    //! The magnitude of a used bin in the FFT of a symbol of samples().
    float bin_gain() const { return d_bin_gain; }

private:
    std::vector<std::vector<gr_complex>> d_values;
    std::vector<gr_complex> d_samples;
    float d_bin_gain;
};

} // namespace gr::breath::kernel
