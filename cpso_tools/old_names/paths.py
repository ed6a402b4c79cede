"""`cpso_lite.paths` of release 0.3.0."""

from cpso_tools.old_names import move

move(__name__, "cpso_study.paths")
