"""Where signals come from: files, radios and live CSI."""

EXPORTS = {
    "recording": ("Chunk", "InputOptions", "Recording"),
    "recording_source": ("recording_source",),
    "files": ("open_recording",),
}
