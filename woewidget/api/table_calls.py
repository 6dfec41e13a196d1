# FORWARD
from .calls import load, screen  # noqa: F401
