"""The integer programs."""
