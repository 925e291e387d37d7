"""Searches that find a maximum, or tell that there is none."""
