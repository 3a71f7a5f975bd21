"""Work for the worker, of any kind."""
