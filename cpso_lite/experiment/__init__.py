"""Running many seeds, storing and resuming their results, and verifying them."""
