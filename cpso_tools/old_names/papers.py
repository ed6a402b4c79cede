"""`cpso_lite.papers` of release 0.3.0."""

from cpso_tools.old_names import forward

forward(__name__, "cpso_study.papers")
