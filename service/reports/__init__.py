"""Results as documents, and documents as text, CSV, XLSX, HTML and PDF."""
