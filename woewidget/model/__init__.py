"""From bins to a scorecard: the logistic fit, the choice of variables, and scoring by a card."""
