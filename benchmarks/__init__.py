"""Speed and memory, beside other libraries. docs/speed.md has the figures."""
