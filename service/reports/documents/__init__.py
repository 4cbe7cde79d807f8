"""What each kind of result says, in what order. The formats are rendered from these."""
