"""The tools for other people's work, and the command `cpso-lite`."""
