"""Claims, their evidence and their graph; the runner and the gate."""
