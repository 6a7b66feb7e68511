#pragma once

#include <gnuradio/breath/kernel/peak_finder.h>

namespace gr::breath::kernel
{

/*!
 * \brief Follows spectral lines from frame to frame, and decides which one is the tone.
 *
 * A lone line is the tone, even if it never moves. Among several, a line that moves goes before
 * one that stands still. A tone that has moved and then fades is found again only in a line that
 * moves, or in one where it was left: any other steady line is a spur.
 */
class BREATH_API line_follower
{
public:
    line_follower(double cell_hz, double hop_s);

    //! Take the next frame's peaks, and return the tone's if it is among them.
    std::optional<spectral_peak> follow(std::vector<spectral_peak> peaks);

    //! Where the tone was last seen, while it is still waited for.
    std::optional<double> tone_hz() const;
    bool has_moved() const { return d_left_hz.has_value(); }

private:
    struct line {
        spectral_peak peak;
        double rest_hz; //!< its mean frequency since it last moved
        int rested = 1; //!< the frames in that mean
        int moves = 0;  //!< steps of half a cell, counted until they are enough
        int seen = 1;   //!< clear frames, counted until they are enough
        int missed = 0; //!< frames in a row
    };

    void extend(line& line, std::vector<spectral_peak>& peaks) const;
    bool is_gone(const line& line) const;
    bool is_still(const line& line) const;
    void choose_tone();

    double d_cell_hz;
    double d_hop_s;
    std::optional<line> d_tone;
    std::vector<line> d_others;
    std::optional<double> d_left_hz; //!< where a tone that had moved was last seen
};

} // namespace gr::breath::kernel
