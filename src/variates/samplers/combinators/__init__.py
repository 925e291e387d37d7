"""Samplers that are made of other samplers."""
