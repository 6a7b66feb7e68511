#include <gnuradio/breath/kernel/peak_finder.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::breath::kernel
{

namespace
{

//! Noise passes this many times its mean in about one cell of 5,000; two sidebands add up more.
constexpr float detection_ratio = 9, sidebands_detection_ratio = 12;
//! A tone that sweeps or fades within the frame leaks more than a steady one.
constexpr float leakage_margin = 8;
//! A square wave's harmonic k has 1 / k^2 of its power. Duty and front end may add this factor.
constexpr float harmonic_margin = 4;
constexpr size_t max_peaks = 16;

std::vector<float> unit_sum(std::vector<float> window)
{
    const float sum = std::accumulate(window.begin(), window.end(), 0.0);
    for (float& weight : window)
        weight /= sum;
    return window;
}

} // namespace

band_spectrum::band_spectrum(const tone_settings& s)
    : d_step_hz((s.high_hz - s.bottom_hz()) / (s.bins - 1)),
      d_upper(unit_sum(s.window), s.bins, s.bottom_hz() / s.samp_rate, d_step_hz / s.samp_rate),
      d_power(s.bins)
{
    const auto weights = unit_sum(s.window);
    d_noise_gain = std::inner_product(weights.begin(), weights.end(), weights.begin(), 0.0);
    if (s.input == tone_input::sidebands) {
        d_lower.emplace(weights, s.bins, -s.bottom_hz() / s.samp_rate, -d_step_hz / s.samp_rate);
        d_mirror.resize(s.bins);
    }
}

void band_spectrum::measure(const gr_complex* frame)
{
    d_upper.power(frame, d_power.data());
    if (d_lower) {
        d_lower->power(frame, d_mirror.data());
        for (size_t k = 0; k < d_power.size(); ++k) {
            const float sum = std::sqrt(d_power[k]) + std::sqrt(d_mirror[k]);
            d_power[k] = sum * sum / 2;
        }
    }
}

peak_finder::peak_finder(const tone_settings& s)
    : d_settings(s), d_spectrum(s), d_floor(s), d_leakage(s.bins),
      d_detection_ratio(s.input == tone_input::sidebands ? sidebands_detection_ratio
                                                         : detection_ratio)
{
    const std::vector<gr_complex> line(s.frame, 1);
    czt(unit_sum(s.window), s.bins, 0, d_spectrum.step_hz() / s.samp_rate)
        .power(line.data(), d_leakage.data());
    // Past half the sample rate the distance is shorter the other way round.
    d_leakage.resize(std::min<size_t>(s.bins, s.samp_rate / 2 / d_spectrum.step_hz() + 1));
    std::partial_sum(d_leakage.rbegin(), d_leakage.rend(), d_leakage.rbegin(),
                     [](float a, float b) { return std::max(a, b); });
}

const std::vector<spectral_peak>& peak_finder::find(const gr_complex* frame)
{
    d_floor.measure(frame);
    d_spectrum.measure(frame);
    list_maxima();
    d_peaks.clear();
    for (size_t i = 0; i < d_maxima.size() && d_peaks.size() < max_peaks; ++i)
        if (const auto peak = refine(d_maxima[i]); !is_sidelobe(peak))
            d_peaks.push_back(peak);
    const auto foreign = [this](const spectral_peak& peak) {
        return peak.hz < d_settings.low_hz || is_harmonic(peak);
    };
    d_peaks.erase(std::remove_if(d_peaks.begin(), d_peaks.end(), foreign), d_peaks.end());
    return d_peaks;
}

void peak_finder::list_maxima()
{
    const auto& power = d_spectrum.power();
    const float least = d_detection_ratio * d_spectrum.noise_gain() * d_floor.lowest();
    // Without branches the compiler compares many bins at once, and few are left to look at.
    std::string is_top(power.size(), 0);
    char* const marks = is_top.data();
    const float* const p = power.data();
    for (size_t k = 1, last = power.size() - 1; k < last; ++k)
        marks[k] = (p[k] > least) & (p[k] > p[k - 1]) & (p[k] >= p[k + 1]);
    d_maxima.clear();
    for (size_t k = 0; (k = is_top.find(1, k + 1)) != std::string::npos;)
        if (p[k] > d_detection_ratio * noise(d_settings.bottom_hz() + k * d_spectrum.step_hz()))
            d_maxima.push_back(k);
    std::sort(d_maxima.begin(), d_maxima.end(),
              [&power](size_t a, size_t b) { return power[a] > power[b]; });
}

//! The top of a parabola through three magnitudes.
spectral_peak peak_finder::refine(size_t bin) const
{
    const auto magnitude = [this](size_t k) { return std::sqrt(double{d_spectrum.power()[k]}); };
    const double left = magnitude(bin - 1), middle = magnitude(bin), right = magnitude(bin + 1);
    const double shift = (right - left) / (2 * (2 * middle - left - right));
    const double top = middle + (right - left) * shift / 4;
    const double hz = d_settings.bottom_hz() + (bin + shift) * d_spectrum.step_hz();
    return {hz, static_cast<float>(top * top), noise(hz)};
}

bool peak_finder::is_sidelobe(const spectral_peak& peak) const
{
    return std::any_of(d_peaks.begin(), d_peaks.end(), [&](const spectral_peak& stronger) {
        const size_t distance = std::abs(peak.hz - stronger.hz) / d_spectrum.step_hz();
        const float leakage = d_leakage[std::min(distance, d_leakage.size() - 1)];
        return peak.power < leakage_margin * leakage * stronger.power;
    });
}

bool peak_finder::is_harmonic(const spectral_peak& peak) const
{
    const double bottom_hz = std::max(d_settings.bottom_hz(), d_settings.cell_hz());
    const auto& power = d_spectrum.power();
    const double reach = d_settings.cell_hz() / 2 / d_spectrum.step_hz();
    for (int k = 2; peak.hz / k >= bottom_hz; ++k) {
        const double hz = peak.hz / k, bin = (hz - d_settings.bottom_hz()) / d_spectrum.step_hz();
        const size_t first = std::max(0.0, bin - reach);
        const size_t last = std::min<double>(power.size(), bin + reach + 1);
        const float parent = *std::max_element(power.begin() + first, power.begin() + last);
        // Our own tone may cross a neighbour's harmonic, so there only a weak peak is one.
        const float most = harmonic_margin * parent / (hz < d_settings.low_hz ? k * k : 1);
        if (parent > d_detection_ratio * noise(hz) && peak.power < most)
            return true;
    }
    return false;
}

} // namespace gr::breath::kernel
