"""Reading questionnaires: tables in many layouts become the judgments of named experts."""
