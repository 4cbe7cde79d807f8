"""Fault trees from the Events and Gates sheets, and from and to Open-PSA XML."""
