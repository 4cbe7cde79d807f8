"""Grid models of other programs, turned into a study workbook for the user to complete."""
