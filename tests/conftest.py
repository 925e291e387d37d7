"""Tests evaluate expressions in `vars(vt)`, which lacks the deferred names until one is used."""

import variates as vt

_ = vt.fit
