"""BigQuery's SQL, run by ZetaSQL's reference engine in its external (BigQuery's own) mode."""

from datetime import datetime, timezone
from decimal import Decimal
from functools import cache

import pandas as pd

#: By the start of an Arrow type's name.
TYPES = {
    "double": "FLOAT64",
    "float": "FLOAT64",
    "int": "INT64",
    "bool": "BOOL",
    "decimal": "BIGNUMERIC",
    "date": "DATE",
    "timestamp[us, tz": "TIMESTAMP",
    "timestamp": "DATETIME",
    "": "STRING",
}


@cache
def _builder():
    from zetasql.api import CatalogBuilder, PreparedQuery
    from zetasql.types import (
        AnalyzerOptions,
        LanguageOptions,
        ProductMode,
        ZetaSQLBuiltinFunctionOptions,
    )

    language = LanguageOptions.maximum_features()
    language.product_mode = ProductMode.PRODUCT_EXTERNAL
    functions = ZetaSQLBuiltinFunctionOptions(language_options=language)
    catalog = CatalogBuilder("test").with_builtin_functions(functions).build()
    options = AnalyzerOptions(language_options=language, default_timezone="UTC")
    return PreparedQuery.builder().set_analyzer_options(options).set_catalog(catalog)


def _escaped(text):
    return "".join(char if char.isalnum() else f"\\U{ord(char):08x}" for char in text)


def _literal(value, kind):
    if isinstance(value, datetime) and value.tzinfo:
        value = value.astimezone(timezone.utc).replace(tzinfo=None)
    text = f"{value:f}" if isinstance(value, Decimal) else str(value)
    return f"CAST(NULL AS {kind})" if value is None else f"CAST('{_escaped(text)}' AS {kind})"


def run(sql, name, columns, types):
    """The table is given as literals, ahead of the query."""
    kinds = [next(TYPES[start] for start in TYPES if kind.startswith(start)) for kind in types]
    rows = [
        ", ".join(
            f"{_literal(value, kind)} AS `{_escaped(column)}`"
            for value, kind, column in zip(row, kinds, columns, strict=True)
        )
        for row in zip(*columns.values(), strict=True)
    ]
    table = " UNION ALL ".join(f"SELECT {row}" for row in rows)
    whole = f"WITH `{name}` AS ({table}) SELECT * FROM (\n{sql}\n)"
    with _builder().set_sql(whole).prepare() as query:
        found = query.execute().content.table_data.row
        cells = [[_value(cell.to_proto()) for cell in row.cell] for row in found]
        return pd.DataFrame(cells, columns=[column.name for column in query.columns])


def _value(cell):
    return next((value for _, value in cell.ListFields()), None)
