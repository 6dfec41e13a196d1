"""The wildcard grammar of SQLite and SQL Server against the regular expression."""

import random
import re
import sqlite3
from contextlib import closing
from itertools import product

import pytest

from woewidget.codegen.dialects import DIALECTS
from woewidget.core.text_numbers import COMMA, POINT

CHARACTERS = "07.,' $-e%()"
NUMBERS = ["1,234,567.5e-3", "$  (1 200.5  %)", "$ ($70'000)", "-$ .5", "$  +12 000. $", "120,000"]


def texts(longest):
    """Every short text, and numbers of every form with up to three characters changed."""
    rng = random.Random(0)
    found = {
        "".join(chars) for n in range(1, longest + 1) for chars in product(CHARACTERS, repeat=n)
    }
    for _ in range(15_000 * longest):
        chars = list(rng.choice(NUMBERS))
        for _ in range(rng.randint(0, 3)):
            at = rng.randrange(len(chars) + 1)
            chars[at : at + rng.randint(0, 2)] = rng.choices(
                CHARACTERS + "+#x", k=rng.randint(0, 1)
            )
        found.add("".join(chars))
    return {text.strip() for text in found} - {""}


def like(pattern, text):
    """SQL Server's LIKE, which has classes."""
    swaps = {"%": ".*", "_": "."}
    parts = re.findall(r"\[.*?]|.", pattern)
    return bool(
        re.fullmatch("".join(p if p[1:] else swaps.get(p, re.escape(p)) for p in parts), text)
    )


@pytest.mark.parametrize(
    ("name", "form", "longest"),
    [("sqlite", POINT, 5), ("sqlite", COMMA, 3), ("sqlserver", POINT, 1)],
)
def test_wildcards_refuse_just_what_the_pattern_does(name, form, longest):
    marks = str.maketrans(".,", form.point + form.thousands)
    samples = {text.translate(marks) for text in texts(longest)}
    test = (
        DIALECTS[name].is_malformed("x", form).replace("N'", "'").replace("AS faults(column1)", "")
    )
    with closing(sqlite3.connect(":memory:")) as link:
        link.create_function("like", 2, like)
        link.create_function("concat", 3, lambda *parts: "".join(parts))
        link.execute("CREATE TABLE t (x)")
        link.executemany("INSERT INTO t VALUES (?)", zip(samples))
        accepted = {text for (text,) in link.execute(f"SELECT x FROM t WHERE NOT ({test})")}
    wanted = {text for text in samples if re.fullmatch(form.pattern, text)}
    assert len(wanted) > 200
    assert sorted(accepted ^ wanted, key=len)[:20] == []
