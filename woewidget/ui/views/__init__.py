"""The session as HTML and plain data for the browser. Every number is worked out here."""
