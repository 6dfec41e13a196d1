# FORWARD
from .exports import Reportable, also_written  # noqa: F401
