"""Profiles, bins, statistics, checks, options and the scoring plan: no widgets and no files."""
