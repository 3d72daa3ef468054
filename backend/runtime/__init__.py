"""Starting a process: gunicorn's master, the worker, loops, logs and opening the store."""
