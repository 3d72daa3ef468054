"""HTTP routes and sockets. A route checks who is asking and calls one use case."""
