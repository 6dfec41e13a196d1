"""One module a method. Its `solve` takes a `CutProblem`, and returns the edges to cut at."""
