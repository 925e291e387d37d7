"""The limits of float64."""

import math
import sys

LARGEST = sys.float_info.max
TINY = math.ulp(0.0)  # The smallest float above 0.

# A probability below this is about to lose digits, so its log is worked out another way.
UNDERFLOWING = 1e-290
# A running product is lifted by this before it can underflow.
LIFT = 2.0**400
