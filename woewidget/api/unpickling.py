# FORWARD
from ..storage.pickles import BUILDERS, reduced, unpickle  # noqa: F401
