"""What turns a plain streaming class into a block, and runs a flowgraph of them."""

EXPORTS = {
    "stage": ("Stage", "Annotator"),
    "blocks": ("stage_block", "listener_sink", "hier_block"),
    "listener": ("Listener",),
    "failures": ("run",),
}
