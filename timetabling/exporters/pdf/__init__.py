"""Documents for A4 paper, in black and white."""
