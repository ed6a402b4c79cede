"""`cpso_lite.contest` of release 0.2.0."""

from cpso_tools.compare.comparison import Comparison, compare
from cpso_tools.old_names import forward, gather

forward(__name__, "cpso_tools.compare")
gather(f"{__name__}.contest", compare=compare, Contest=Comparison)
