"""Metrics. Every score is a percentage."""
