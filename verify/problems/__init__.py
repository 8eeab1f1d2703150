"""General problems, searched and then checked: definiteness, Riccati equations, LMIs."""
