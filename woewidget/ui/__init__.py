"""The editor. `state` holds what is being edited, `actions` change it, and `payloads` describe it.

The page that draws those payloads is written in js/, and built into `static`.
"""
