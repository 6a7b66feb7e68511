"""Samples from another host."""

import numpy as np
from gnuradio import blocks, zeromq

from ...layouts import SampleLayout
from .opening import opening
from .streamed import StreamedSource

WAIT_MS = 100


class ZeromqSubscriber(StreamedSource):
    """Connects to a ZMQ PUB Sink with Pass Tags on, whose vector holds a sample of each channel."""

    format = "zmq"
    advice = "check that its ZMQ PUB Sink runs, with Pass Tags on"

    def __init__(self, address: str, layout: SampleLayout) -> None:
        self.name = f"the ZeroMQ publisher {address}"
        size = np.dtype(layout.ports[0]).itemsize
        with opening(self.name):
            subscriber = zeromq.sub_source(size, layout.channels, address, WAIT_MS, True)
        super().__init__(layout)
        channels = blocks.vector_to_streams(size, layout.channels)
        self.flowgraph.connect(subscriber, channels)
        self.receive(channels, layout.channels)
