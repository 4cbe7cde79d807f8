"""What the service keeps: accounts, studies with all their versions, and runs."""
