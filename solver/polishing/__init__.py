"""The criteria, one after another: each is improved, bounded, and then held for the next."""
