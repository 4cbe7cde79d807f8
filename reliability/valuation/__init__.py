"""What monitors are worth: savings, cash flows and their samples, as functions on arrays."""
