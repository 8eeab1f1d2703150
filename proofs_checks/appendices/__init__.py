"""The appendices: the proofs of the three propositions."""
