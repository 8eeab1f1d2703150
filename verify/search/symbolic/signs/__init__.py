"""The signs of a polynomial in atoms, each with a witness that is written only on demand."""
