"""`cpso_lite.spreadsheet` of release 0.1.0."""

from cpso_tools.old_names import move

move(__name__, "cpso_tools.tables.spreadsheet")
