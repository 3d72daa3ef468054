"""Worth a call: the customers to ask for another start, so that more work stays in house."""
