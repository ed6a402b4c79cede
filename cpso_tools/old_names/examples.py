"""`cpso_lite.examples` of releases 0.2.0 and 0.3.0.

The files load under their old names, since a stored run knows an example's function by its name.
"""

from cpso_tools import examples

__path__ = [*examples.__path__]
