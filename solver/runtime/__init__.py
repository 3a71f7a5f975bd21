"""Time limits, child processes and memory."""
