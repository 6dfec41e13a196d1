"""One module a method. Its `solve` takes a ladder of cells with its rules, and returns edges."""
