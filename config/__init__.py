"""Settings from the environment, and the entry points of the web server, worker and command."""
