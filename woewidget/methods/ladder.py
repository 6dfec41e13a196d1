# FORWARD
from .problem import cut_problem, first_best  # noqa: F401

ladder_of = cut_problem
