"""A search in floats alone, whose cost follows the non-zero entries. It loads no scipy."""
