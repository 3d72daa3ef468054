"""Jobs, tickets and drivers' phones."""
