"""`Distribution`, and the two interfaces that families and composites work to."""
