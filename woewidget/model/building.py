# FORWARD: this whole file
from .selection import held_back

__all__ = ["held_back"]
