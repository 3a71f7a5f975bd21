"""Runs the web server and the worker, and watches over them."""
