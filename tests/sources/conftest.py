import pytest
from gnuradio.breath.sources.files import open_recording
from gnuradio.breath.sources.recording import InputOptions


@pytest.fixture
def opened(tmp_path):
    """Opens bytes or text as a file whose name tells nothing."""

    def open_content(content, channels=(), **options):
        path = tmp_path / "recording"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return open_recording(path, InputOptions(**options), channels=channels)

    return open_content
