"""`cpso_lite.optimize` of release 0.3.0."""

from cpso_tools.old_names import forward

forward(__name__, "cpso_tools.minimize")
