# FORWARD
from .columns import aligned, as_list  # noqa: F401
