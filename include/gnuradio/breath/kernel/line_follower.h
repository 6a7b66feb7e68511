#pragma once

#include <gnuradio/breath/kernel/peak_finder.h>

namespace gr::breath::kernel
{

/*!
 * \brief Follows spectral lines from frame to frame, and decides which one is the tone.
 *
 * A lone line is the tone, even if it never moves. Among several, a line that moves goes before
 * one that stands still, and one that stands still beside the tone is a spur. A tone that has
 * moved and then fades is found again only in a line that moves, or in one where it was left.
 */
class BREATH_API line_follower
{
public:
    line_follower(double cell_hz, double hop_s);

    //! Take the next frame's peaks, and return the tone's if it is among them.
    std::optional<spectral_peak> follow(std::vector<spectral_peak> peaks);

    //! The frequencies of the lines that the last frame showed to be spurs.
    const std::vector<double>& new_spurs_hz() const { return d_new_spurs_hz; }

private:
    struct line {
        spectral_peak peak;
        double rest_hz;  //!< its mean frequency since it last moved
        int rested = 1;  //!< the frames in that mean
        int moves = 0;   //!< steps of half a cell, counted until they are enough
        int seen = 1;    //!< frames, counted until they are enough
        int missed = 0;  //!< frames in a row
        bool is_spur = false;
    };

    void extend(line& line, std::vector<spectral_peak>& peaks) const;
    bool is_gone(const line& line) const;
    bool is_still(const line& line) const;
    void choose_tone();
    void mark_spurs();

    double d_cell_hz;
    double d_hop_s;
    std::optional<line> d_tone;
    std::vector<line> d_others;
    std::optional<double> d_left_hz; //!< where a tone that had moved was last seen
    std::vector<double> d_new_spurs_hz;
};

} // namespace gr::breath::kernel
