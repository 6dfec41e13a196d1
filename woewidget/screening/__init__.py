"""A whole table: the options of each column, its bins, and its verdict.

`Study.run`, in `study`, takes each column through these modules in turn. The first three steps
need no other column, so `column` makes them one job, which `workers` may give to another core.

1. `table_options` works out the column's options. It is then counted and binned, by `fitting`.
2. `tidying` makes the usual first changes, if `tidy=True`.
3. `verdict` judges it alone, with the tests in `cross_validation`, `leaks`, `noise`,
   `suspects` and `remedies`.
4. `correlations` sets it beside the other columns, and `instability` beside other rows.
"""
