"""From a side as it is typeset to the checker's terms."""
