"""What the whole company shares: settings, calendar, zones, alerts and the audit trail."""
