# FORWARD
from .files import dumps as dumps
