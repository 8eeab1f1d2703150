"""The bounded-real lemma and its kin: a frequency gives the dual, and a Riccati equation P."""
