import numpy as np


def flicker(x, t, w):
    """A reaction that varies along the rod and in time, with Lipschitz constant 0.2."""
    return 0.2 * np.cos(x + t) * np.sin(w)
