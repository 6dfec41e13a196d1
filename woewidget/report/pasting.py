# FORWARD
from .cells import clipboard_rows

pasted_rows = clipboard_rows
