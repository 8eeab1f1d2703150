"""The paper's controller: its gain, its conditions and their limits."""
