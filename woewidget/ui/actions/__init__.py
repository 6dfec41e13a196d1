"""What each message from the page does to the session. Each action is listed in one of these."""

from . import scorecard, table, variable

#: An action that returns a file name and bytes has the browser download them.
ACTIONS = variable.ACTIONS | table.ACTIONS | scorecard.ACTIONS
