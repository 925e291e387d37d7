"""What the named families share."""
