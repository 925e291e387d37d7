"""Caps and floors."""
