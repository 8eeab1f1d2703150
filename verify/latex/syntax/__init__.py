"""From the source to chains of sides, by how they are typeset alone."""
