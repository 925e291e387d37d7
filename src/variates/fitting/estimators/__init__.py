"""What fitting knows about each named family."""
