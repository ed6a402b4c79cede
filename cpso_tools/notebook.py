"""What the notebooks of `compare` and `replicate` import. These names stay in later releases."""

from cpso_tools.compare import cec_tables, report_parts
from cpso_tools.compare.report import Report
from cpso_tools.replicate.report import ReplicationReport

__all__ = ["ReplicationReport", "Report", "cec_tables", "report_parts"]
