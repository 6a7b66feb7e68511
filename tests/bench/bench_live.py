"""What the watchdog costs: a radio's samples on their way to the sensor."""

from gnuradio import blocks, gr
from gnuradio.breath.layouts import SampleLayout
from gnuradio.breath.runtime.failures import run
from gnuradio.breath.sources.live.excerpt import Excerpt
from gnuradio.breath.sources.live.streamed import StreamedSource
from timing import cpu_seconds

SECONDS = 20


def carry(rate_hz):
    source = StreamedSource(SampleLayout(rate_hz, is_complex=True))
    source.format = source.name = "zeros"
    source.receive(blocks.null_source(gr.sizeof_gr_complex), 1)
    flowgraph, block = gr.top_block(), Excerpt(source, SECONDS, None).block()
    flowgraph.connect(block, blocks.null_sink(gr.sizeof_gr_complex))
    run(flowgraph)


def main():
    for rate_hz in (1e6, 5e6, 20e6):
        share = cpu_seconds(lambda rate_hz=rate_hz: carry(rate_hz)) / SECONDS
        print(f"{rate_hz / 1e6:2.0f} MS/s: {share:.1%} of a core")
