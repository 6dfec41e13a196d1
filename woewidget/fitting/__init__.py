"""From options and a column to bins, and from bins and a column to scores."""
