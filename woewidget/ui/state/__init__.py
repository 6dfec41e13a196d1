"""What the explorer knows and what has been edited, in plain Python with no widgets."""
