# FORWARD: this whole file
from .design_matrix import DesignMatrix as Pool
from .design_matrix import UnusableVariable as Unfit

__all__ = ["Pool", "Unfit"]
