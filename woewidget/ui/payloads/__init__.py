"""The session as plain data for the page. js/src/payloads.js gives the meaning of every field."""
