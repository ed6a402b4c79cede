"""`cpso_lite.cli` of release 0.3.0."""

from cpso_tools.old_names import move

move(__name__, "cpso_tools.cli")
