"""The named continuous families, one a file."""
