"""The CZT tone tracker and its kernels, which are written in C++."""

from ...runtime import native

_native = native.load("fss")

czt_tone_tracker = _native.czt_tone_tracker
Czt = _native.Czt
ToneTracker = _native.ToneTracker
