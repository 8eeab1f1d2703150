"""What the table of rules says of each atom: how to rewrite it, and its signs."""
