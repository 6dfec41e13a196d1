# cython: language_level=3, cdivision=True, wraparound=False, initializedcheck=False
"""The twins, as one module. Each does its original's arithmetic in the same order."""

cimport cython
from libc.math cimport INFINITY, fabs, log, rint
from libc.stdint cimport int64_t

import numpy as np

ctypedef Py_ssize_t Index
ctypedef const double[::1] Floats
ctypedef const Index[::1] Ints


cdef Floats _floats(values):
    return np.ascontiguousarray(values, np.float64)


cdef Ints _ints(values):
    return np.ascontiguousarray(values, np.intp)


include "counting.pxi"
include "problem.pxi"
include "candidates.pxi"
include "partition.pxi"
