"""Families, claims, verdicts, evidence and coverage."""
