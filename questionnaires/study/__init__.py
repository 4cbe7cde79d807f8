"""Reading a study: its sheets become checked, immutable inputs of the calculations."""
