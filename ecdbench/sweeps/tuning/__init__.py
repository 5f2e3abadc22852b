"""Tuning a method with Optuna."""
