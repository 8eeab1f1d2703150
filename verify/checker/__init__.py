"""The trusted core: one theorem a module, on the standard library and python-flint alone."""
