"""A sheet as typed records: headers, rows, units and numbers. It knows no study."""
