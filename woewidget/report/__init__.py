"""Bins for people to read: markup, wording, static charts, the HTML report and Excel."""
