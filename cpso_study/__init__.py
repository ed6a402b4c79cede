"""What the papers' notebooks need: the papers, stored runs, verdicts and their display."""
