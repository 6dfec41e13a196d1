"""What a browser is given to draw a variable from, with a kernel behind it or with none."""
