"""Updates to a study, their rules, and merging a newer file. No web and no database."""
