#pragma once

#include <gnuradio/breath/api.h>
#include <gnuradio/breath/kernel/tone_settings.h>
#include <gnuradio/gr_complex.h>

#include <cstdint>
#include <optional>

namespace gr::breath::kernel
{

/*!
 * \brief Subtracts fixed lines from frames, so that the tone can pass over them.
 *
 * A phase-locked loop follows each spur's amplitude, phase and frequency. It all but stops
 * learning while the tone is near, and so leaves the tone alone.
 */
class BREATH_API spur_canceller
{
public:
    explicit spur_canceller(const tone_settings& settings);

    void add(double hz);
    //! Take over the spurs of another canceller that has seen the same frames.
    void adopt(const spur_canceller& other);

    //! Clean the frame that begins at sample \p start. Samples that are exactly 0 are unknown.
    void cancel(std::vector<gr_complex>& frame, int64_t start, std::optional<double> tone_hz);

    //! The power of the strongest spur within \p reach_hz of \p hz, or 0.
    double power_near(double hz, double reach_hz) const;

    //! Forget the spurs whose power has sunk to \p noise_at(their frequency).
    template <typename Noise>
    void forget_faint(Noise noise_at)
    {
        for (size_t i = d_spurs.size(); i-- > 0;)
            if (const auto& amplitude = d_spurs[i].amplitude)
                if (std::norm(*amplitude) <= noise_at(in_band(d_spurs[i].hz)))
                    d_spurs.erase(d_spurs.begin() + i);
    }

private:
    struct spur {
        double hz;
        std::optional<std::complex<double>> amplitude; //!< at the start of the last frame
    };

    void forget_near(double hz);
    double in_band(double hz) const;
    gr_complex
    follow(spur& spur, std::complex<double> seen, double elapsed, bool tone_is_near) const;
    void make_line(double hz);
    std::complex<double> turn(double hz, double samples) const;

    tone_settings d_settings;
    std::vector<spur> d_spurs;
    std::vector<gr_complex> d_line, d_weighted;
    int64_t d_start = 0;
};

} // namespace gr::breath::kernel
