"""One BLAS thread.

The searches make many small products. BLAS threads gain little on those, and on a busy machine they
spend most of their time spinning for one another.
"""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

# For a process of our own. A library reads these once, as it is loaded.
ONE_THREAD_ENVIRONMENT = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "BLIS_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
    "RAYON_NUM_THREADS": "1",
}

_TURN = threading.RLock()


@contextmanager
def one_thread() -> Iterator[None]:
    """For the caller's process, whose setting is put back.

    That setting may be global, so threads take turns, as they do for FLINT's precision.
    """
    # numpy and scipy each bring a BLAS, and only one that is loaded can be limited.
    import scipy.linalg  # noqa: F401

    with _TURN, _loaded_blas(len(sys.modules)).limit(limits=1):
        yield


@lru_cache(maxsize=1)
def _loaded_blas(module_count: int) -> Any:
    """Looking takes milliseconds, so it is done again only after an import."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")
