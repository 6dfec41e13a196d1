"""The view of one variable: its chart, the parts around it, and the edits made there."""
