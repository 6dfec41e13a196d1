"""A small interpreter of the DATA step, by SAS's documented rules.

Missing is below every number; text compares without trailing blanks, and blank text is missing.
A variable's type and length are fixed when the step is compiled, by the first statement to name it.
"""

import re
import sys
from datetime import date, datetime

import numpy as np
import pandas as pd

QUOTED = r"'(?:[^']|'')*'"
NAME = rf"(?:{QUOTED}n|[A-Za-z_]\w*\b)"
STATEMENT = rf"(else )?(?:if ((?:{QUOTED}|[^'])*?)\sthen )?(.*)"
TEXT_FUNCTIONS = ("cats", "lowcase", "strip", "tranwrd")
MISSING = -np.inf


class Aborted(Exception):
    pass


class NotCompiled(Exception):
    pass


class Special(float):
    """A special missing value, such as .A, which equals only itself."""

    def __new__(cls, letter):
        self = super().__new__(cls, MISSING)
        self.letter = letter
        return self

    def __eq__(self, other):
        return getattr(other, "letter", None) == self.letter

    __hash__ = float.__hash__


def is_missing(value):
    return not value.strip(" ") if isinstance(value, str) else value <= MISSING


def read(text, informat):
    try:
        if informat == "yymmdd10":
            return (date.fromisoformat(text) - date(1960, 1, 1)).days
        if informat == "time8":
            return sum(int(n) * 60 ** (2 - at) for at, n in enumerate(text.split(":")))
        return float(text)
    except ValueError:
        return MISSING


def as_text(value):
    return value if isinstance(value, str) else "." if is_missing(value) else f"{value:.12g}"


FUNCTIONS = {
    "missing": is_missing,
    "Special": Special,
    "one_of": lambda *values: [v.rstrip(" ") if isinstance(v, str) else v for v in values],
    "compress": lambda text, unwanted: "".join(char for char in text if char not in unwanted),
    "tranwrd": str.replace,
    "input": read,
    "put": lambda number, form: f"{number:02}",
    "prxmatch": lambda pattern, text: re.search(
        pattern[1:].rpartition("/")[0], text, re.IGNORECASE * pattern.endswith("i")
    ),
    "unicode": lambda text: text.encode().decode("unicode_escape"),
    "trim": lambda value: as_text(value).rstrip(" "),
    "strip": lambda value: as_text(value).strip(" "),
    "substr": lambda text, start, length: text[start - 1 : start - 1 + length],
    "cats": lambda *texts: "".join(text.strip(" ") for text in texts),
    "whichc": lambda text, *texts: texts.index(text) + 1 if text in texts else 0,
    "sum": lambda *numbers: sum(n for n in numbers if n != MISSING),
    "vtype": lambda value: "C" if isinstance(value, str) else "N",
    "lowcase": str.lower,
    "abs": abs,
    "constant": {"big": sys.float_info.max}.get,
    **dict.fromkeys(("ifc", "ifn"), lambda test, yes, no: yes if test else no),
}


def statements(code):
    code = re.sub(rf"({QUOTED})|/\*.*?\*/", lambda found: found[1] or "", code)
    return [text.strip() for text in re.findall(rf"((?:{QUOTED}|[^;'])+);", code)]


def to_python(expression):
    def token(found):
        text, kind, word = found[1] and found[1][1:-1].replace("''", "'"), found[2], found[4]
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
        if found[5]:
            return f"Special({found[5]!r})"
        if found[3]:
            return repr(found[3])
        known = {"in": "in one_of", "||": "+", "=": "==", "??": ""}
        same = word in FUNCTIONS or word in ("or", "and", "not")
        return known.get(word, word if same else f"row[{word!r}]")

    for listed in re.findall(
        r" in \((.*?)\)", re.sub(QUOTED + "[a-z]*", "0", expression), re.DOTALL
    ):
        assert re.fullmatch(r"[-+0-9E.,\s]*", listed), f"{listed} is not a list of constants"
    expression = "-1e999" if expression == "." else expression
    words = r"\?\?|\|\||(?<![<>])=|(?<![\d.])[A-Za-z_]\w*"
    pattern = (
        rf"({QUOTED})(dt|d|x|n)?|(best32|yymmdd10|time8|z2)\.|({words})|(?<![\w.])\.([A-Z_])\b"
    )
    return f"({re.sub(pattern, token, expression)})"


def action(text):
    if found := re.fullmatch(rf"({QUOTED}n|\w+) = (.*)", text, re.DOTALL):
        return f"{to_python(found[1])} = stored({to_python(found[2])}, types[{bare(found[1])!r}])"
    if found := re.fullmatch(r"array (\w+)\[(\d+)] _temporary_ \(\2\*0\)", text):
        return f"row[{found[1]!r}] = kept.setdefault(0, dict.fromkeys(range(1, {found[2]} + 1), 0))"
    if found := re.fullmatch(r"(\w+\[.*]) \+ 1", text):
        return f"{to_python(found[1])} += 1"
    if text.startswith("putlog"):
        return f"log = {text!r}"
    if found := re.fullmatch(r"set \w+\(rename=\((\w+)=(\w+)\)\)", text):
        return f"row[{found[2]!r}] = row.pop({found[1]!r})"
    if text.split()[0] in ("options", "data", "set", "length", "drop", "keep"):
        return "pass"
    return {"abort": "raise Aborted(log)", "output": "written.append(dict(row))"}[text]


def bare(name):
    return name[1:-2].replace("''", "'") if name.startswith("'") else name


def stored(value, length):
    """A value as a variable holds it. A numeric one has the length None."""
    if length is None:
        return read(value, "best32") if isinstance(value, str) else value
    text = value if isinstance(value, str) else as_text(value).rjust(min(length, 12))
    return text.encode()[:length].decode(errors="ignore").rstrip(" ")


def static_types(texts, rows):
    """Each variable's length if it is text, or None. A branch counts even if it is never taken."""
    types = {name: 200 if isinstance(value, str) else None for name, value in rows[0].items()}
    given = set(types)

    def type_of(expression):
        if found := re.fullmatch(NAME, expression):
            return types.setdefault(bare(found[0]), None)
        if found := re.match(rf"({QUOTED})(?!['dn])", expression):
            return max(len(bare(f"{found[1]}n").encode()), 1)
        return 200 if expression.partition("(")[0] in TEXT_FUNCTIONS else None

    for text in texts:
        condition, rest = re.fullmatch(STATEMENT, text, re.DOTALL).groups()[1:]
        tests = rf"(?:^|\sor )({NAME})(?: in \(| [<>]?=? )([-'.\d].*)"
        for name, constant in re.findall(tests, condition or ""):
            if (type_of(name) is None) != (type_of(constant) is None):
                raise NotCompiled(f"{name} is compared with another type: {text}")
        for name in re.findall(rf"(?:missing|strip|trim|vtype)\(({NAME})\)", condition or ""):
            type_of(name)
        if rest.startswith("set "):
            kept = re.search(rf"\(keep=((?:{NAME}\s*)+?)(?:rename=|\))", rest)
            if absent := set(map(bare, re.findall(NAME, kept[1] if kept else ""))) - given:
                raise NotCompiled(f"{absent} in the KEEP list has never been referenced")
            if (renamed := re.search(r"rename=\((\w+)=(\w+)", rest)) and not condition:
                types[renamed[2]] = types.pop(renamed[1])
        elif rest.startswith("length "):
            for names, text_mark, size in re.findall(rf"((?:{NAME} )+)(\$ )?(\d+)", rest[7:]):
                for name in map(bare, re.findall(NAME, names)):
                    if bool(types.setdefault(name, int(size) if text_mark else None)) != bool(
                        text_mark
                    ):
                        raise NotCompiled(f"{name} is both character and numeric")
        elif found := re.fullmatch(rf"({NAME}) = (.*)", rest, re.DOTALL):
            types.setdefault(bare(found[1]), type_of(found[2]))
    return types


def compiled(texts):
    lines, depth = [], 0
    for text in texts:
        otherwise, condition, rest = re.fullmatch(STATEMENT, text, re.DOTALL).groups()
        head = "else: " if otherwise else ""
        head = f"{'el' * bool(otherwise)}if {to_python(condition)}: " if condition else head
        if rest != "end":
            lines.append("  " * depth + head + ("" if rest == "do" else action(rest)))
        depth += (rest == "do") - (rest == "end")
    return compile("\n".join(lines), "sas", "exec")


def run(code, df):
    """The rows that the last DATA step writes."""
    rows = [dict(zip(df, row, strict=True)) for row in df.astype(object).to_numpy()]
    texts = statements(code)
    while "run" in texts and not texts[0].startswith("proc"):
        step, texts = texts[: texts.index("run")], texts[texts.index("run") + 1 :]
        types, program = static_types(step, rows), compiled(step)
        names = FUNCTIONS | {"kept": {}, "written": [], "Aborted": Aborted}
        names |= {"types": types, "stored": stored}
        for row in rows:
            row |= {n: MISSING if types[n] is None else "" for n in types.keys() - row}
            row["_ww_last"] = row is rows[-1]
            exec(program, names | {"row": row})
        rows = names["written"] if "output" in step else rows
    return pd.DataFrame(rows)
