"""A process that edits one variable over and over, and prints what became of each edit.

Its arguments are the state file, the variable, the first cut, the number of edits and, if it is
to halt in the third save, the function of `os` to halt in.
"""

import os
import sys
import threading

import woewidget as ww
from tests.ui.driver import send


def halt(*arguments):
    print("halted", flush=True)
    threading.Event().wait()


def main(path, name, first, count, halt_in=None):
    df = ww.datasets.loans()[:500]
    w = ww.explore(df, "bad", columns=["ltv", "age"], column=name, state=path, progress=False)
    print("ready", flush=True)
    sys.stdin.readline()
    for number in range(int(count)):
        if halt_in and number == 2:
            setattr(os, halt_in, halt)
        cut = int(first) + number / 4
        print("told" if send(w, "add", to=cut) else "saved", cut, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
