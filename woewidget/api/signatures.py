# FORWARD
from .options import entries, with_options  # noqa: F401
