#pragma once

#include <gnuradio/breath/kernel/czt.h>
#include <gnuradio/breath/kernel/noise_floor.h>

#include <optional>

namespace gr::breath::kernel
{

/*!
 * \brief A frame's power from bottom_hz() to high_hz. A line of amplitude 1 has power 1.
 *
 * Sidebands U and L of a real modulation share a phase that is not known. The likelihood,
 * maximised over that phase, is (|U| + |L|)^2 / 2: no phase is a null.
 */
class BREATH_API band_spectrum
{
public:
    explicit band_spectrum(const tone_settings& settings);

    void measure(const gr_complex* frame);
    const std::vector<float>& power() const { return d_power; }
    double step_hz() const { return d_step_hz; }
    //! The power in a bin of white noise of power 1.
    float noise_gain() const { return d_noise_gain; }

private:
    double d_step_hz;
    float d_noise_gain;
    czt d_upper;
    std::optional<czt> d_lower;
    std::vector<float> d_power, d_mirror;
};

struct spectral_peak {
    double hz;
    float power;
    float noise; //!< the power of the noise in a bin nearby
};

//! The lines in a frame that are neither noise, nor a sidelobe, nor a harmonic.
class BREATH_API peak_finder
{
public:
    //! \p settings must have their window and bins filled in.
    explicit peak_finder(const tone_settings& settings);

    //! The peaks between low_hz and high_hz, strongest first.
    const std::vector<spectral_peak>& find(const gr_complex* frame);

    const band_spectrum& spectrum() const { return d_spectrum; }
    //! The power of the noise in a bin near \p hz.
    float noise(double hz) const { return d_spectrum.noise_gain() * d_floor.at(hz); }

private:
    void list_maxima();
    spectral_peak refine(size_t bin) const;
    bool is_sidelobe(const spectral_peak& peak) const;
    bool is_harmonic(const spectral_peak& peak) const;

    tone_settings d_settings;
    band_spectrum d_spectrum;
    noise_floor d_floor;
    std::vector<float> d_leakage; //!< the most that a line shows, by distance in bins
    float d_detection_ratio;
    std::vector<size_t> d_maxima;
    std::vector<spectral_peak> d_peaks;
};

} // namespace gr::breath::kernel
