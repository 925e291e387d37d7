"""Functions as short Taylor steps from anchors, which the points of a long array share."""
