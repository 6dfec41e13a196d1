"""A small interpreter of the DATA step, by SAS's documented rules.

Missing is below every number; text compares without trailing blanks, and blank text is missing.
"""

import re
import sys
from datetime import datetime

import numpy as np

QUOTED = r"'(?:[^']|'')*'"
MISSING = -np.inf
FUNCTIONS = {
    "missing": lambda value: value in (MISSING, ""),
    "one_of": lambda *values: [v.rstrip(" ") if isinstance(v, str) else v for v in values],
    "compress": lambda text, unwanted: "".join(char for char in text if char not in unwanted),
    "tranwrd": str.replace,
    "input": lambda text, informat: float(text),
    "prxmatch": lambda pattern, text: re.search(pattern.strip("/"), text),
    "unicode": lambda text: text.encode().decode("unicode_escape"),
    "trim": lambda text: text.rstrip(" "),
    "strip": lambda text: text.strip(" "),
    "lowcase": str.lower,
    "constant": {"big": sys.float_info.max}.get,
}


class Aborted(Exception):
    pass


def statements(code):
    code = re.sub(rf"({QUOTED})|/\*.*?\*/", lambda found: found[1] or "", code)
    return [text.strip() for text in re.findall(rf"((?:{QUOTED}|[^;'])+);", code)]


def to_python(expression):
    def token(found):
        text, kind, word = found[1] and found[1][1:-1].replace("''", "'"), found[2], found[3]
        if kind in ("d", "dt"):
            day, _, time = text.partition(":")
            when = datetime.fromisoformat(
                f"{datetime.strptime(day, '%d%b%Y').date()} {time or '00:00'}"
            )
            return repr(
                (when - datetime(1960, 1, 1)).total_seconds() / (86400 if kind == "d" else 1)
            )
        if text is not None:
            text = bytes.fromhex(text).decode() if kind == "x" else text
            return f"row[{text!r}]" if kind == "n" else repr(text)
        known = {"in": "in one_of", "or": "or", "||": "+", "=": "==", "best32.": "None"}
        return known.get(word, word if word in FUNCTIONS else f"row[{word!r}]")

    expression = "-1e999" if expression == "." else expression
    pattern = rf"({QUOTED})(dt|d|x|n)?|(best32\.|\|\||(?<![<>])=|(?<![\d.])[A-Za-z_]\w*)"
    return compile(f"({re.sub(pattern, token, expression)})", "sas", "eval")


def compiled(code):
    """Each assignment or abort as: whether it follows an else, its condition, target and value."""
    form = re.compile(rf"(else )?(?:if (.*)\sthen )?({QUOTED}n|\w+) = (.*)", re.DOTALL)
    texts = statements(code)
    for at, text in enumerate(texts):
        if text == "else do":
            assert texts[at + 2 : at + 4] == ["abort", "end"]
            yield True, None, None, texts[at + 1]
        elif found := form.fullmatch(text):
            target = found[3][1:-2].replace("''", "'") if "'" in found[3] else found[3]
            yield bool(found[1]), found[2] and to_python(found[2]), target, to_python(found[4])


def run(code, df):
    steps = list(compiled(code))
    for row in df.to_dict("records"):
        names, settled = FUNCTIONS | {"row": row}, False
        for otherwise, condition, target, value in steps:
            settled = settled and otherwise
            if not settled and (condition is None or eval(condition, names)):
                if target is None:
                    raise Aborted(value)
                row[target], settled = eval(value, names), True
        yield row
