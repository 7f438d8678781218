"""Synthetic earth models and the seismic data they give."""
