"""The C++ blocks and kernels of the OFDM sounding. Their headers describe them."""

from typing import Any

from ...errors import InputError
from ...layouts import PacketLayout
from ...runtime import native
from .settings import CSI_RATE_RANGE_HZ

_module = native.load("ofdm")

ofdm_sounding_source = _module.ofdm_sounding_source
van_de_beek_sync = _module.van_de_beek_sync
ofdm_channel_estimator = _module.ofdm_channel_estimator
ofdm_csi_estimator = _module.ofdm_csi_estimator

OfdmFormat = _module.OfdmFormat
ofdm_sounding = _module.ofdm_sounding
VanDeBeek = _module.VanDeBeek
SymbolSync = _module.SymbolSync
ChannelEstimator = _module.ChannelEstimator
OfdmReceiver = _module.OfdmReceiver


def checked_format(fft_size: int, prefix: int, guard: int) -> Any:
    """An `OfdmFormat` from a user's numbers."""
    try:
        return OfdmFormat(fft_size, prefix, guard)
    except ValueError as error:
        raise InputError(str(error)) from error
    except TypeError as error:
        raise InputError("the FFT size, prefix and guard must be small whole numbers") from error


def checked_estimator(
    samp_rate: float, fft_size: int, prefix: int, guard: int, csi_rate: float, channels: int
) -> tuple[Any, PacketLayout]:
    """An `ofdm_csi_estimator` that suits a sensor, and the layout of its output."""
    subcarriers = len(checked_format(fft_size, prefix, guard).subcarriers)
    low, high = CSI_RATE_RANGE_HZ
    if not low <= csi_rate <= high:
        raise InputError(f"the CSI rate must be from {low:g} to {high:g} Hz, not {csi_rate:g}")
    if not samp_rate >= csi_rate * (fft_size + prefix):
        raise InputError(
            f"{samp_rate:g} samples a second hold fewer than {csi_rate:g} OFDM symbols: "
            "is the sample rate right?"
        )
    estimator = ofdm_csi_estimator(samp_rate, fft_size, prefix, guard, csi_rate, channels)
    return estimator, PacketLayout(subcarriers, channels)
