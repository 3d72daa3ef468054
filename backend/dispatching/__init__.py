"""Who holds each job, telling them, and the steps they report."""
