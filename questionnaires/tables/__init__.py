"""A sheet as typed records: headers, rows and units. It knows no study."""
