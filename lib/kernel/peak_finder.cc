#include <gnuradio/breath/kernel/peak_finder.h>
#include <gnuradio/fft/window.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::breath::kernel
{

namespace
{

//! Noise passes this many times its mean in about one cell of 5,000.
constexpr float detection_ratio = 9;
//! Enough cells for a median that a line or two cannot move.
constexpr size_t stretch_cells = 24;
constexpr float noise_smoothing = 0.1F;
//! A median this many times the running one is a burst of noise, and counts at once.
constexpr float burst_ratio = 3;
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

size_t cells(const tone_settings& s)
{
    return std::max(2.0, std::ceil((s.high_hz - s.bottom_hz()) / s.cell_hz()));
}

} // namespace

band_spectrum::band_spectrum(const tone_settings& s, const std::vector<float>& window, size_t bins)
    : d_step_hz((s.high_hz - s.bottom_hz()) / (bins - 1)),
      d_upper(unit_sum(window), bins, s.bottom_hz() / s.samp_rate, d_step_hz / s.samp_rate),
      d_power(bins)
{
    const auto weights = unit_sum(window);
    d_noise_gain = std::inner_product(weights.begin(), weights.end(), weights.begin(), 0.0);
    if (s.input == tone_input::sidebands) {
        d_lower.emplace(weights, bins, -s.bottom_hz() / s.samp_rate, -d_step_hz / s.samp_rate);
        d_mirror.resize(bins);
    }
}

const std::vector<float>& band_spectrum::measure(const gr_complex* frame)
{
    d_upper.power(frame, d_power.data());
    if (d_lower) {
        d_lower->power(frame, d_mirror.data());
        for (size_t k = 0; k < d_power.size(); ++k) {
            const float sum = std::sqrt(d_power[k]) + std::sqrt(d_mirror[k]);
            d_power[k] = sum * sum / 2;
        }
    }
    return d_power;
}

peak_finder::peak_finder(const tone_settings& s)
    : d_settings(s), d_fine(s, s.window, s.bins), d_coarse(s, fft::window::hann(s.frame), cells(s)),
      d_leakage(s.bins), d_noise(std::max<size_t>(1, cells(s) / stretch_cells))
{
    const std::vector<gr_complex> line(s.frame, 1);
    czt(unit_sum(s.window), s.bins, 0, d_fine.step_hz() / s.samp_rate)
        .power(line.data(), d_leakage.data());
    // Past half the sample rate the distance is shorter the other way round.
    d_leakage.resize(std::min<size_t>(s.bins, s.samp_rate / 2 / d_fine.step_hz() + 1));
    std::partial_sum(d_leakage.rbegin(), d_leakage.rend(), d_leakage.rbegin(),
                     [](float a, float b) { return std::max(a, b); });
}

float peak_finder::noise(double hz) const
{
    const double bottom_hz = d_settings.bottom_hz();
    const double stretch = (hz - bottom_hz) / (d_settings.high_hz - bottom_hz) * d_noise.size();
    return d_noise[static_cast<size_t>(std::clamp(stretch, 0.0, d_noise.size() - 1.0))];
}

const std::vector<spectral_peak>& peak_finder::find(const gr_complex* frame)
{
    measure_noise(frame);
    d_fine.measure(frame);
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

void peak_finder::measure_noise(const gr_complex* frame)
{
    // The median of noise over its mean in one sideband: ln 2, or that of two Rayleigh terms.
    const float median_ratio = d_settings.input == tone_input::sidebands ? 1.5F : M_LN2;
    const float scale = d_fine.noise_gain() / d_coarse.noise_gain() / median_ratio;
    d_scratch = d_coarse.measure(frame);
    for (size_t i = 0; i < d_noise.size(); ++i) {
        const auto first = d_scratch.begin() + i * d_scratch.size() / d_noise.size();
        const auto last = d_scratch.begin() + (i + 1) * d_scratch.size() / d_noise.size();
        const auto middle = first + (last - first) / 2;
        std::nth_element(first, middle, last);
        const float level = *middle * scale;
        float& noise = d_noise[i];
        const bool changed = level > burst_ratio * noise || level < noise / std::pow(burst_ratio, 2);
        noise = changed ? level : noise + noise_smoothing * (level - noise);
    }
}

void peak_finder::list_maxima()
{
    const auto& power = d_fine.power();
    const float least = detection_ratio * *std::min_element(d_noise.begin(), d_noise.end());
    d_maxima.clear();
    for (size_t k = 1; k + 1 < power.size(); ++k)
        if (power[k] > least && power[k] > power[k - 1] && power[k] >= power[k + 1] &&
            power[k] > detection_ratio * noise(d_settings.bottom_hz() + k * d_fine.step_hz()))
            d_maxima.push_back(k);
    std::sort(d_maxima.begin(), d_maxima.end(),
              [&power](size_t a, size_t b) { return power[a] > power[b]; });
}

//! The top of a parabola through three magnitudes.
spectral_peak peak_finder::refine(size_t bin) const
{
    const auto magnitude = [this](size_t k) { return std::sqrt(double{d_fine.power()[k]}); };
    const double left = magnitude(bin - 1), middle = magnitude(bin), right = magnitude(bin + 1);
    const double shift = (right - left) / (2 * (2 * middle - left - right));
    const double top = middle + (right - left) * shift / 4;
    const double hz = d_settings.bottom_hz() + (bin + shift) * d_fine.step_hz();
    return {hz, static_cast<float>(top * top), noise(hz)};
}

bool peak_finder::is_sidelobe(const spectral_peak& peak) const
{
    return std::any_of(d_peaks.begin(), d_peaks.end(), [&](const spectral_peak& stronger) {
        const size_t distance = std::abs(peak.hz - stronger.hz) / d_fine.step_hz();
        const float leakage = d_leakage[std::min(distance, d_leakage.size() - 1)];
        return peak.power < leakage_margin * leakage * stronger.power;
    });
}

bool peak_finder::is_harmonic(const spectral_peak& peak) const
{
    const double bottom_hz = std::max(d_settings.bottom_hz(), d_settings.cell_hz());
    const auto& power = d_fine.power();
    const double reach = d_settings.cell_hz() / 2 / d_fine.step_hz();
    for (int k = 2; peak.hz / k >= bottom_hz; ++k) {
        const double hz = peak.hz / k, bin = (hz - d_settings.bottom_hz()) / d_fine.step_hz();
        const size_t first = std::max(0.0, bin - reach);
        const size_t last = std::min<double>(power.size(), bin + reach + 1);
        const float parent = *std::max_element(power.begin() + first, power.begin() + last);
        // Our own tone may cross a neighbour's harmonic, so there only a weak peak is one.
        const float most = harmonic_margin * parent / (hz < d_settings.low_hz ? k * k : 1);
        if (parent > detection_ratio * noise(hz) && peak.power < most)
            return true;
    }
    return false;
}

} // namespace gr::breath::kernel
