"""Bills as PDFs. The server words a `Document`, and a child process lays it out and draws it."""
