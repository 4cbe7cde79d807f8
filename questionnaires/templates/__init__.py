"""Excel workbooks for people to fill in."""
