#pragma once

#include <gnuradio/breath/kernel/tone_search.h>

namespace gr::breath::kernel
{

//! One value for each frame. Frequency and SNR are NaN where there is no lock.
struct tone_estimates {
    std::vector<float> hz;
    std::vector<float> snr_db; //!< against white noise of the density beside the tone
    std::vector<uint8_t> locked;
};

/*!
 * \brief Tracks the frequency of a tone with the chirp z-transform.
 *
 * Frame k is centred on sample k * hop, so estimates carry no delay. The periodogram's peak is
 * the maximum-likelihood estimate, and the default window costs 6 % against the Cramer-Rao bound.
 * Samples that are not finite are unknown, and a frame that lacks many of them has no lock.
 */
class BREATH_API tone_tracker
{
public:
    explicit tone_tracker(const tone_settings& settings);

    tone_estimates process(const float* samples, size_t count);
    tone_estimates process(const gr_complex* samples, size_t count);
    //! \p count samples were lost.
    tone_estimates skip(uint64_t count);
    //! The frames that are centred within the input and still wait for their end.
    tone_estimates flush();

    const tone_settings& settings() const { return d_settings; }
    //! The power in the last frame that was transformed, less the spurs.
    const std::vector<float>& spectrum() const { return d_search.spectrum().power(); }

private:
    template <typename Sample>
    tone_estimates take(const Sample* samples, uint64_t count);
    template <typename Sample>
    void fill(const Sample* samples, size_t count);
    int64_t frame_start() const;
    void advance(tone_estimates& out);
    std::optional<spectral_peak> find_tone();

    tone_settings d_settings;
    tone_search d_search;
    std::vector<gr_complex> d_frame, d_cleaned;
    int64_t d_position = 0; //!< samples taken
    uint64_t d_frames = 0;  //!< frames reported
    size_t d_filled;        //!< samples in d_frame
};

} // namespace gr::breath::kernel
