"""Settings, zones and the audit trail."""
