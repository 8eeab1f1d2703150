"""Which relations are steps, what each may rest on, and its verdict."""
