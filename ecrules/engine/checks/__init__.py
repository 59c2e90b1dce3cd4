"""What the rules demand of the event, the series and the results."""
