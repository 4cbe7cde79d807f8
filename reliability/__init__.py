"""Reliability calculations, one package for each kind of study."""
