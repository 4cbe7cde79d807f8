"""What a study holds now, for those who are about to change it or take it away."""
