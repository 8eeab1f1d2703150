"""Terms: what they are, what they mean, and how they are written."""
