"""Bounds on what is read, so that absurd input is refused at once (docs/limits.md)."""

MAX_ORDER = 2500
MAX_MODES = 10**12
MAX_DIGITS = 20_000
MAX_EXPONENT = 20_000
MAX_PRECISION = 65_536
MAX_MATRIX_BITS = 2**31
MAX_NESTING = 32
MAX_TERM_DEPTH = 100
MAX_FILE_BYTES = 2**30
