# The twin of a function in core/profiling.py.


@cython.boundscheck(False)
def _count_sorted(everyone, some):
    cdef Floats x = _floats(everyone), marked = _floats(some)
    cdef Index size = len(x), cells = size > 0, n, m
    for n in range(1, size):
        cells += x[n] != x[n - 1]
    found = [np.empty(cells + 1) for _ in range(3)]
    cdef double[::1] rows = found[0], fewer = found[1], more = found[2]
    rows[cells], fewer[cells], more[cells] = size, len(marked), size - <Index>len(marked)
    # Each step waits for the last one, so two walks, one from each end, take the time of one.
    cdef Index low = 0, high = cells - 1, below = 0, not_above = len(marked)
    for n in range((size + 1) // 2):
        if n == 0 or x[n] != x[n - 1]:
            rows[low], fewer[low], more[low] = n, below, n - below
            low += 1
        if below < <Index>len(marked):
            below += marked[below] == x[n]
        m = size - 1 - n
        if not_above:
            not_above -= marked[not_above - 1] == x[m]
        if m == 0 or x[m] != x[m - 1]:
            rows[high], fewer[high], more[high] = m, not_above, m - not_above
            high -= 1
    return everyone if cells == size else everyone[found[0][:cells].astype(np.intp)], *found
