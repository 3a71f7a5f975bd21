"""The paper's constructions and its local search."""
