# FORWARD
from .frames import Roles  # noqa: F401
