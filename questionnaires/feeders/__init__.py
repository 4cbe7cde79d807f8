"""Reading feeders: sections and ties, rules for placement, data for sags, and fault records."""
