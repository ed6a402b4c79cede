"""`cpso_lite.tables` of release 0.3.0."""

from cpso_tools.old_names import forward

forward(
    __name__,
    "cpso_tools.tables",
    {
        "published": "cpso_study.replication.published",
    },
)
