"""The Qt view of a running chain. Qt is imported only when a view is made."""

from .window import Window

__all__ = ["Window"]
