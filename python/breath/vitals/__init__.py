"""The monitor that every sensor shares: breaths, rate, states, events and patterns."""

EXPORTS = {
    "monitor": ("monitor", "pattern_classifier"),
}
