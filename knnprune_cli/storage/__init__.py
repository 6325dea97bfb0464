"""Bytes, whatever they mean: opening, compression, and outputs that are never half written."""
