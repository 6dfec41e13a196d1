"""The explorer: `state` holds what is being edited, and `views` shows it and takes gestures."""
