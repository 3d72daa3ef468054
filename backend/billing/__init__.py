"""Rate cards, the price of a job, invoices and what subcontractors are owed."""
