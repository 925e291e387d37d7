"""The named discrete families, one a file."""
