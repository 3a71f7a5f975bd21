"""The metaheuristic and the polishing: what prepares, paces and reads the kernels."""
